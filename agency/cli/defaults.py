import click


@click.group()
def defaults() -> None:
    """Default DDC class and open access, for OAI-PMH sets."""
