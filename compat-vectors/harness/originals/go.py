"""Go modules."""

from ..original import INSTALLED, Original, shell

ORIGINALS: dict[str, list[Original]] = {
    "go-consistenthash": [
        Original(
            "consistenthash",
            shell(INSTALLED / "go", "go run ."),
            stepwise=True,
            own_vnodes=(1, 7, 300),
            options={"vnodes": (2, 100, 257)},
        )
    ],
}
