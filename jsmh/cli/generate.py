"""`jsmh generate`: write the instances of an experiment config."""

from pathlib import Path
from typing import Any

import click

from jsmh.cli.options import PATH, config_options, out_option


@click.command("generate")
@click.argument("config", type=PATH, required=False)
@config_options
@out_option("instances")
def command(config: Path | None, out: Path, **overrides: Any) -> None:
    """Write the instances of an experiment as YAML files.

    Without CONFIG it takes configs/paper.yaml: the one in this folder, or else the paper's.

    \b
    Examples:
      jsmh generate
      jsmh generate study.yaml --pror 0:1 --replicates 5 --out shops
    """
    from jsmh.experiments.design.config import load_config
    from jsmh.experiments.design.generator import count, instances
    from jsmh.experiments.reporting.typeset import counted
    from jsmh.experiments.running.progress import progress_bar
    from jsmh.formats import write

    experiment = load_config(config, **overrides)
    shops, total = instances(experiment), count(experiment)
    with progress_bar(total, "instance") as progress:
        for instance in shops:
            write(instance, out / f"{instance.name}.yaml")
            progress.update()
    click.echo(f"Wrote {counted(total, 'instance')} to {out}")
