"""Writes FBX 7.4, as text or binary, for make_fbx.py."""

import base64
import struct
import zlib
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
VERSION = 7400

Value = int | float | str | bytes | list[int] | list[float]
Property = int | float | str | tuple[float, float, float]


@dataclass
class Record:
    name: str
    values: list[Value] = field(default_factory=list)
    children: list["Record"] = field(default_factory=list)


def leaves(**values: Value) -> list[Record]:
    return [Record(name, [value]) for name, value in values.items()]


def properties(values: dict[str, Property]) -> Record:
    def record(name: str, value: Property) -> Record:
        if isinstance(value, tuple):
            return Record("P", [name, "Vector3D", "Vector", "", *map(float, value)])
        kind = {int: ["int", "Integer"], float: ["double", "Number"], str: ["KString", ""]}[type(value)]
        return Record("P", [name, *kind, "", value])

    return Record("Properties70", [], [record(name, value) for name, value in values.items()])


def as_text(record: Record, depth: int = 0) -> str:
    indent = "\t" * depth

    def spell(value: Value) -> str:
        if isinstance(value, list):
            return f"*{len(value)} {{\n{indent}\ta: {','.join(map(spell, value))}\n{indent}}}"
        if isinstance(value, bytes):
            return f', "{base64.b64encode(value).decode()}"'
        if isinstance(value, str):
            return f'"{value}"'
        return f"{value:g}" if isinstance(value, float) else str(value)

    body = "".join(as_text(child, depth + 1) for child in record.children)
    line = f"{indent}{record.name}: {', '.join(map(spell, record.values))}"
    return f"{line} {{\n{body}{indent}}}\n" if body else f"{line}\n"


def binary_value(value: Value, is_id: bool, is_packed: bool) -> bytes:
    if isinstance(value, list):
        code = "i" if isinstance(value[0], int) else "d"
        data = struct.pack(f"<{len(value)}{code}", *value)
        data = zlib.compress(data) if is_packed else data
        return code.encode() + struct.pack("<3I", len(value), is_packed, len(data)) + data
    if isinstance(value, bytes):
        return b"R" + struct.pack("<I", len(value)) + value
    if isinstance(value, str):
        data = "\0\1".join(reversed(value.split("::"))).encode()
        return b"S" + struct.pack("<I", len(data)) + data
    if isinstance(value, float):
        return b"D" + struct.pack("<d", value)
    return b"L" + struct.pack("<q", value) if is_id else b"I" + struct.pack("<i", value)


def as_binary(records: list[Record], start: int, is_packed: bool, has_ids: bool = False) -> bytes:
    """Each record begins with the place of its end, and an empty one ends the list."""
    data = b""
    for record in records:
        values = b"".join(binary_value(value, has_ids, is_packed) for value in record.values)
        body = (
            struct.pack("<2IB", len(record.values), len(values), len(record.name))
            + record.name.encode()
            + values
        )
        if record.children:
            body += as_binary(
                record.children,
                start + len(data) + 4 + len(body),
                is_packed,
                record.name in ("Objects", "Connections"),
            )
        data += struct.pack("<I", start + len(data) + 4 + len(body)) + body
    return data + bytes(13)


class Document:
    def __init__(self, up_axis: int) -> None:
        self.up_axis = up_axis
        self.objects: list[Record] = []
        self.connections: list[Record] = []

    def add(self, kind: str, subtype: str, owner: int, children: list[Record], slot: str = "") -> int:
        number = 100 + len(self.objects)
        self.objects.append(Record(kind, [number, f"{kind}::{kind.lower()}{number}", subtype], children))
        self.connect(number, owner, slot)
        return number

    def connect(self, part: int, owner: int, slot: str = "") -> None:
        self.connections.append(Record("C", ["OP", part, owner, slot] if slot else ["OO", part, owner]))

    def node(self, parent: int, values: dict[str, Property], subtype: str = "Mesh") -> int:
        return self.add("Model", subtype, parent, [*leaves(Version=232), properties(values)])

    def material(self, node: int, values: dict[str, Property], model: str = "phong") -> int:
        return self.add("Material", "", node, [*leaves(ShadingModel=model), properties(values)])

    def texture(
        self, material: int, slot: str, name: str, values: dict[str, Property], is_embedded: bool = True
    ) -> None:
        names = leaves(FileName=f"C:\\art\\{name}", RelativeFilename=f"..\\textures\\{name}")
        texture = self.add("Texture", "", material, [*names, properties(values)], slot)
        if is_embedded:
            self.add(
                "Video", "Clip", texture, [*names, *leaves(Content=(HERE / "textures" / name).read_bytes())]
            )

    def records(self) -> list[Record]:
        axes: dict[str, Property] = {
            "UpAxis": self.up_axis,
            "FrontAxis": 3 - self.up_axis,
            "CoordAxis": 0,
            "UnitScaleFactor": 100.0,
        }
        return [
            Record("FBXHeaderExtension", [], leaves(FBXHeaderVersion=1003, FBXVersion=VERSION)),
            Record("GlobalSettings", [], [*leaves(Version=1000), properties(axes)]),
            Record("Objects", [], self.objects),
            Record("Connections", [], self.connections),
        ]

    def text(self) -> bytes:
        return ("; FBX 7.4.0 project file\n" + "".join(map(as_text, self.records()))).encode()

    def binary(self, is_packed: bool) -> bytes:
        header = b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", VERSION)
        return header + as_binary(self.records(), len(header), is_packed)
