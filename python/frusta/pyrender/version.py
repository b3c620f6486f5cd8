"""The release of pyrender whose interface this has."""

__version__ = "0.1.45"
