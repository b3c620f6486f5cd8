<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/vnd.ply">
    <comment>PLY 3D model</comment>
    <acronym>PLY</acronym>
    <expanded-acronym>Polygon File Format</expanded-acronym>
    <generic-icon name="image-x-generic"/>
    <magic priority="50">
      <match type="string" offset="0" value="ply\n"/>
      <match type="string" offset="0" value="ply\r"/>
    </magic>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="application/vnd.autodesk.fbx">
    <comment>FBX 3D model</comment>
    <generic-icon name="image-x-generic"/>
    <magic priority="50">
      <match type="string" offset="0" value="Kaydara FBX Binary"/>
    </magic>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <sub-class-of type="application/xml"/>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="model/x-collada+zip">
    <comment>Zipped COLLADA 3D model</comment>
    <sub-class-of type="application/zip"/>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.zae"/>
  </mime-type>
  <mime-type type="application/vnd.off">
    <comment>OFF 3D model</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="application/vnd.drc">
    <comment>Draco 3D model</comment>
    <generic-icon name="image-x-generic"/>
    <magic priority="50">
      <match type="string" offset="0" value="DRACO"/>
    </magic>
    <glob pattern="*.drc"/>
  </mime-type>
  <mime-type type="model/x-xyz">
    <comment>XYZ point list</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.xyz"/>
  </mime-type>
</mime-info>
