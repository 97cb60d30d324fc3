"""What `from kershaw import *` gives."""

from types import CodeType, FrameType

from ._constants import Path


def _names_a_vector_path(code: CodeType) -> bool:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return not Path.__members__.keys().isdisjoint(code.co_names) or any(
        map(_names_a_vector_path, inner)
    )


def exports_to(importer: FrameType | None, public: list[str]) -> list[str]:
    """Released programs may count on getting our `Path`, but far more have pathlib's. So a `Path`
    that the importer has already is left alone, unless its code names a member of ours."""
    has_its_own = importer is not None and importer.f_locals.get("Path", Path) is not Path
    if importer and has_its_own and not _names_a_vector_path(importer.f_code):
        return [name for name in public if name != "Path"]
    return list(public)
