#!/usr/bin/env python3
"""Generates the suite's 3MF and COLLADA models, and the fuzzer's seeds of them. Needs only Python."""

import math
import zipfile
from collections.abc import Iterable
from pathlib import Path

HERE = Path(__file__).resolve().parent
MODELS, SEEDS = HERE / "models", HERE.parent.parent / "fuzz" / "seeds"
SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"

Vector = tuple[float, ...]


def barrel(around: int, rings: int) -> tuple[list[Vector], list[Vector], list[tuple[int, ...]]]:
    """Positions, texture coordinates and quads. It stands on z = 0, and is open at both ends."""
    uvs: list[Vector] = [
        (step / around, ring / rings) for ring in range(rings + 1) for step in range(around + 1)
    ]
    positions: list[Vector] = []
    for u, v in uvs:
        radius, turn = 0.6 + 0.3 * math.sin(math.pi * v), 2 * math.pi * u
        positions.append((radius * math.cos(turn), radius * math.sin(turn), 2 * v))
    firsts = [ring * (around + 1) + step for ring in range(rings) for step in range(around)]
    return positions, uvs, [(k, k + 1, k + around + 2, k + around + 1) for k in firsts]


def short(number: float) -> str:
    return f"{round(number, 3) + 0:g}"


def words(rows: Iterable[Iterable[float]]) -> str:
    return " ".join(short(number) for row in rows for number in row)


def write_zip(path: Path, members: dict[str, str | bytes], method: int) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)


def three_mf(around: int, rings: int) -> dict[str, str | bytes]:
    """A barrel with colours by vertex, one with a texture over a material, and one painted in a slicer."""
    positions, uvs, quads = barrel(around, rings)
    triangles = [triangle for a, b, c, d in quads for triangle in [(a, b, c), (a, c, d)]]
    vertices = "".join(f'<vertex x="{short(x)}" y="{short(y)}" z="{short(z)}"/>' for x, y, z in positions)

    def mesh(number: int, extras: list[str]) -> str:
        pairs = zip(triangles, extras, strict=True)
        rows = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}" {extra}/>' for (a, b, c), extra in pairs)
        lists = f"<vertices>{vertices}</vertices><triangles>{rows}</triangles>"
        return f'<object id="{number}"><mesh>{lists}</mesh></object>'

    def by_vertex(group: int) -> list[str]:
        return [f'pid="{group}" p1="{a}" p2="{b}" p3="{c}"' for a, b, c in triangles]

    def model(resources: str, build: str) -> str:
        spaces = f'xmlns="{SCHEMAS}/core/2015/02" xmlns:m="{SCHEMAS}/material/2015/02"'
        spaces += f' xmlns:p="{SCHEMAS}/production/2015/06"'
        return f"<model {spaces}><resources>{resources}</resources><build>{build}</build></model>"

    colours = "".join(f'<m:color color="#{round(255 * u):02X}60{round(255 * v):02X}"/>' for u, v in uvs)
    coordinates = "".join(f'<m:tex2coord u="{short(2 * u)}" v="{short(v)}"/>' for u, v in uvs)
    layers = "".join(f'<m:multi pindices="0 {index}"/>' for index in range(len(uvs)))
    resources = (
        f'<basematerials id="4"><base name="clay" displaycolor="#C06030"/></basematerials>'
        f'<m:colorgroup id="5">{colours}</m:colorgroup>'
        '<m:texture2d id="6" path="/3D/cutout.png" contenttype="image/png" tilestyleu="mirror"/>'
        f'<m:texture2dgroup id="7" texid="6">{coordinates}</m:texture2dgroup>'
        f'<m:multiproperties id="8" pids="4 7">{layers}</m:multiproperties>'
        f"{mesh(1, by_vertex(5))}{mesh(2, by_vertex(8))}"
        '<object id="3"><components>'
        '<component p:path="/3D/painted.model" objectid="1"/></components></object>'
    )
    items = "".join(f'<item objectid="{k}" transform="1 0 0 0 1 0 0 0 1 {2 * k} 0 0"/>' for k in (1, 2, 3))
    paint = [f'paint_color="{"8" if k % 2 else "0C0C0C83"}"' if k % 3 else "" for k in range(len(triangles))]
    root = f'<Relationship Id="a" Target="/3D/3dmodel.model" Type="{SCHEMAS}/2013/01/3dmodel"/>'
    return {
        "_rels/.rels": f"<Relationships>{root}</Relationships>",
        "3D/3dmodel.model": model(resources, items),
        "3D/painted.model": model(mesh(1, paint), ""),
        "Metadata/model_settings.config": '<config><object id="3"><part id="1"/></object></config>',
        "Metadata/project_settings.config": '{"filament_colour": ["#F0F0F0", "#2060C0", "#F0C020"]}',
    }


def source(name: str, params: str, rows: list[Vector]) -> str:
    listed = "".join(f'<param name="{param}"/>' for param in params)
    return f"""<source id="{name}"><float_array id="{name}-array">{words(rows)}</float_array>
<technique_common><accessor source="#{name}-array" count="{len(rows)}" stride="{len(rows[0])}">{listed}
</accessor></technique_common></source>"""


def collada(around: int, rings: int, image: str) -> str:
    """A textured barrel, a see-through one, and one that a skin bends."""
    positions, uvs, quads = barrel(around, rings)
    identity = tuple(float(k % 5 == 0) for k in range(16))
    shaders = {
        "label": '<lambert><diffuse><texture texture="sampler" texcoord="UV"/></diffuse></lambert>',
        "glass": "<phong><diffuse><color>0.2 0.6 0.9 1</color></diffuse>"
        "<specular><color>0.5 0.5 0.5 1</color></specular><shininess><float>60</float></shininess>"
        '<transparent opaque="RGB_ZERO"><color>0.4 0.4 0.4 1</color></transparent></phong>',
    }
    sampler = (
        '<newparam sid="surface"><surface type="2D"><init_from>image</init_from></surface></newparam>'
        '<newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>'
    )
    effects = "".join(
        f'<effect id="{name}-fx"><profile_COMMON>{sampler}'
        f'<technique sid="t">{shader}</technique></profile_COMMON></effect>\n'
        for name, shader in shaders.items()
    )
    materials = "".join(
        f'<material id="{name}"><instance_effect url="#{name}-fx"/></material>' for name in shaders
    )

    def bound(name: str) -> str:
        material = f'<instance_material symbol="wall" target="#{name}"/>'
        return f"<bind_material><technique_common>{material}</technique_common></bind_material>"

    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_images><image id="image"><init_from>{image}</init_from></image></library_images>
<library_effects>{effects}</library_effects><library_materials>{materials}</library_materials>
<library_geometries><geometry id="barrel"><mesh>
{source("positions", "XYZ", positions)}{source("uvs", "ST", uvs)}
<vertices id="vertices"><input semantic="POSITION" source="#positions"/></vertices>
<polylist material="wall" count="{len(quads)}">
<input semantic="VERTEX" source="#vertices" offset="0"/>
<input semantic="TEXCOORD" source="#uvs" offset="0"/>
<vcount>{"4 " * len(quads)}</vcount><p>{words(quads)}</p></polylist></mesh></geometry></library_geometries>
<library_controllers><controller id="bent"><skin source="#barrel">
<source id="joints"><Name_array>foot head</Name_array></source>
{source("binds", "M", [identity] * 2)}{source("weights", "W", [(ring / rings,) for ring in range(rings + 1)])}
<joints><input semantic="JOINT" source="#joints"/><input semantic="INV_BIND_MATRIX" source="#binds"/></joints>
<vertex_weights count="{len(uvs)}">
<input semantic="JOINT" source="#joints" offset="0"/>
<input semantic="WEIGHT" source="#weights" offset="1"/>
<vcount>{"2 " * len(uvs)}</vcount><v>{words((0, rings * (1 - v), 1, rings * v) for _, v in uvs)}</v>
</vertex_weights></skin></controller></library_controllers>
<library_nodes><node id="pane"><scale>1 1 0.7</scale>
<instance_geometry url="#barrel">{bound("glass")}</instance_geometry></node></library_nodes>
<library_visual_scenes><visual_scene id="scene">
<node><instance_geometry url="#barrel">{bound("label")}</instance_geometry></node>
<node><translate>1 -1.6 0</translate><instance_node url="#pane"/></node>
<node id="foot" sid="foot"><translate>2 0 0</translate>
<node sid="head"><rotate>0 1 0 35</rotate></node></node>
<node><instance_controller url="#bent"><skeleton>#foot</skeleton>{bound("label")}</instance_controller></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>
"""


def main() -> None:
    texture = (HERE / "textures" / "cutout.png").read_bytes()
    write_zip(MODELS / "barrels.3mf", three_mf(12, 4) | {"3D/cutout.png": texture}, zipfile.ZIP_DEFLATED)
    write_zip(SEEDS / "model.3mf", three_mf(3, 1), zipfile.ZIP_STORED)
    (MODELS / "barrels.dae").write_text(collada(12, 4, "../textures/plain.png"))
    (SEEDS / "model.dae").write_text(collada(3, 1, "tex.png"))


if __name__ == "__main__":
    main()
