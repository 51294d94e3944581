from anisoscope.cli.options import Commands


def add_commands(group: Commands) -> None:
    pass
