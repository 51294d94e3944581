"""The scalars of sources and receivers as CSV."""

from pathlib import Path

from anisoscope.formats.atomic import replacing
from anisoscope.survey.points import PointSet


def write_station_table(path: Path, *sources_and_receivers: PointSet) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.write("station,x,y,scalar\n")
        for kind, points in zip(("source", "receiver"), sources_and_receivers, strict=True):
            rows = zip(points.x, points.y, points.columns[0].values, strict=True)
            file.writelines(f"{kind},{x:.2f},{y:.2f},{scalar:.6g}\n" for x, y, scalar in rows)
