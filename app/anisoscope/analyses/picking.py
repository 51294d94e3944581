"""The picking step that every analysis of gathers starts with."""

from dataclasses import dataclass

from anisoscope.analyses.parameters import Parameter, Settings, declare
from anisoscope.methods.picking.picker import LONGEST_OFFSET_OVER_DEPTH, PickOptions


@dataclass(frozen=True)
class PickSettings(Settings):
    moveout: str = declare(
        Parameter(
            "NMO",
            "auto",
            "Whether NMO has been applied to the gathers. With auto, the data decide.",
            choices=("auto", "applied", "none"),
        )
    )
    event: str = declare(
        Parameter(
            "Event",
            "auto",
            "The lobe to pick at near offsets. With auto, the stronger one at the horizon.",
            choices=("auto", "peak", "trough"),
        )
    )
    window: float | None = declare(
        Parameter(
            "Pilot length",
            None,
            "Length of the pilot trace. Auto is 1.8 dominant periods.",
            "ms",
            (1, 500),
            unset="auto",
            step=4,
        )
    )
    search: float | None = declare(
        Parameter(
            "Search",
            None,
            "How far from the horizon the event may be at near offsets. Auto is 0.6 periods.",
            "ms",
            (0.5, 200),
            unset="auto",
            step=2,
        )
    )
    max_residual: float = declare(
        Parameter(
            "Largest residual",
            80.0,
            "How far the event may stray from the moveout of the velocity function.",
            "ms",
            (4, 500),
            step=10,
        )
    )
    max_pick_ratio: float | None = declare(
        Parameter(
            "Longest pick",
            None,
            "Traces are picked out to this multiple of the horizon's depth. "
            "Auto is 3, or short of the critical angle if the wavelet shows one.",
            "depths",
            (0.2, LONGEST_OFFSET_OVER_DEPTH),
            unset="auto",
            step=0.1,
        )
    )

    def options(self) -> PickOptions:
        return PickOptions(
            flattened={"applied": True, "none": False}.get(self.moveout),
            polarity={"peak": 1, "trough": -1}.get(self.event),
            window_ms=self.window,
            search_ms=self.search,
            max_residual_ms=self.max_residual,
            offset_over_depth=self.max_pick_ratio,
        )
