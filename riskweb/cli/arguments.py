"""The commands and their flags."""

import argparse
from pathlib import Path

from riskweb import __version__
from riskweb.formatting import CONVENTIONS


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= 65535):
        raise argparse.ArgumentTypeError("must be a number from 0 to 65535")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="riskweb", description="Is protection against a natural hazard worth its cost?"
    )
    parser.add_argument("--version", action="version", version=f"riskweb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="start the web application on this computer")
    serve.add_argument("--port", type=_port, default=8000, help="default 8000; 0 picks a free one")
    serve.add_argument(
        "--no-worker", action="store_true", help="leave runs to `riskweb worker` (needs REDIS_URL)"
    )

    worker = commands.add_parser("worker", help="do background runs from Redis (needs REDIS_URL)")
    worker.add_argument("--concurrency", type=int, help="runs at once; default one per core")

    assess = commands.add_parser("assess", help="calculate a project file")
    assess.add_argument("file", type=Path, metavar="FILE")
    assess.add_argument("--draws", type=int, metavar="N", help="add a Monte Carlo run of N draws")
    assess.add_argument("--seed", type=int, metavar="S", help="the run's seed; default 1")
    assess.add_argument(
        "--precision",
        type=float,
        metavar="P",
        help="stop early once the means are within P: 0.01 is 1 %%",
    )
    assess.add_argument(
        "--sampling",
        choices=("random", "sobol"),
        help="default sobol with --precision, else random",
    )
    assess.add_argument("--json", action="store_true", help="print the whole result as JSON")
    _add_token(commands.add_parser("token", help="print a new API token, or list or revoke tokens"))
    _add_report(commands.add_parser("report", help="write a project file's PDF or workbook"))
    _add_import(
        commands.add_parser("import", help="print a project file with tables or layers merged in")
    )
    _add_overlay(
        commands.add_parser("overlay", help="print a project file with intensities read off a map")
    )
    _add_study(commands.add_parser("study", help="calculate a study file"))
    _add_server_commands(commands)
    return parser


def _add_server_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    commands.add_parser("migrate", help="bring the database up to this release")
    backup = commands.add_parser("backup", help="write all data to a file, even while in use")
    backup.add_argument("file", type=Path, metavar="FILE", help="a .zip; - for standard output")
    restore = commands.add_parser("restore", help="load a backup into an empty database")
    restore.add_argument("file", type=Path, metavar="FILE", help="- for standard input")

    user = commands.add_parser(
        "user", help="print a link that sets a password, or close an account"
    )
    user.add_argument("name", metavar="NAME")
    user.add_argument("--owner", action="store_true", help="make them an owner, and their account")
    user.add_argument("--email", metavar="ADDRESS", help="set their mail address")
    instead = user.add_mutually_exclusive_group().add_argument
    instead("--deactivate", action="store_true", help="end their sign-ins and tokens")
    instead("--activate", action="store_true", help="undo that, or end a lockout")

    health = commands.add_parser("health", help="succeed if this host's server or worker is ready")
    health.add_argument("of", choices=("web", "worker"))
    health.add_argument("--port", type=_port, default=8000, help="of the server; default 8000")


def _add_token(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("user", metavar="USER")
    add("--organisation", metavar="NAME", help="needed for a new token; founded if there is none")
    add(
        "--role",
        choices=("viewer", "engineer", "reviewer", "administrator"),
        help="the user's, in it",
    )
    add("--name", default="Command line", help="what the token is for")
    add("--read-only", action="store_true")
    add("--days", type=int, metavar="N", help="until it expires; default never")
    instead = command.add_mutually_exclusive_group().add_argument
    instead("--list", action="store_true", help="list the user's tokens instead")
    instead("--revoke", type=int, metavar="NUMBER", help="revoke one of the user's tokens instead")


def _add_report(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "-o",
        "--output",
        type=Path,
        action="append",
        required=True,
        metavar="OUT",
        help="a .pdf or an .xlsx; may be given twice",
    )
    add("--draws", type=int, metavar="N", help="of the Monte Carlo run; default 100000")
    add("--seed", type=int, metavar="S", help="the run's seed; default 1")
    add("--organisation", default="", metavar="NAME", help="for the cover")
    add("--logo", type=Path, metavar="IMAGE", help="for the cover: a PNG or a JPEG")
    _add_language_flags(command)


def _add_language_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--language", choices=("en", "fr", "de", "it"), help="of the report, in place of the file's"
    )
    add("--numbers", choices=list(CONVENTIONS), help="its marks for thousands and decimals")


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("must be written NAME=VALUE")
    return name.strip(), value.strip()


def _add_study(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add("--seed", type=int, metavar="S", help="in place of the file's")
    instead = command.add_mutually_exclusive_group().add_argument
    instead("--json", action="store_true", help="print the whole result as JSON")
    instead("--print-file", action="store_true", help="print the study file, and calculate nothing")
    add("-o", "--output", type=Path, action="append", metavar="OUT", help="a .pdf or an .xlsx")
    add("--organisation", default="", metavar="NAME", help="for the report's cover")
    _add_language_flags(command)
    add(
        "--frequency",
        type=Path,
        metavar="STUDY",
        help="take a rockfall_frequency study's posterior",
    )
    add(
        "--table",
        dest="tables",
        type=_pair,
        action="append",
        metavar="NAME=FILE",
        help="in place of the study's own",
    )
    add("--date-order", choices=("day_first", "month_first"), help="for dates like 03/04/2020")
    add("--absent-hours", choices=("dry", "missing"), help="those that a rain file does not list")
    add("--append", action="store_true", help="add buildings to those that the study has")
    add("--loss-map", type=Path, metavar="OUT", help="a GeoTIFF of the yearly loss by cell")
    _add_for_rasters(command)
    _add_for_tables(command)
    _add_for_any_file(command)


def _add_for_any_file(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--sheet", "--layer", metavar="NAME", help="where the file has several")
    add("--map", dest="columns", type=_pair, action="append", metavar="FIELD=COLUMN")
    add("--ignore", action="append", metavar="COLUMN", help="it bears on no number")
    add(
        "--where",
        type=_pair,
        action="append",
        metavar="COLUMN=VALUE",
        help="read only these rows or polygons; repeat it for several values",
    )
    add(
        "--unit",
        dest="stated_units",
        action="append",
        metavar="[FIELD=]UNIT",
        help="of a field's column; alone, of a raster or of measured intensities",
    )
    add("--encoding", metavar="NAME", help="of a text file or a Shapefile, where it is not clear")
    add("--decimal", choices=("point", "comma"), help="where the file leaves it open")
    add("--crs", metavar="EPSG:CODE", help="where the file names none, or a wrong one")
    add("--swap-axes", action="store_true", help="the file has northing before easting")


def _add_for_rasters(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--band", type=int, metavar="N")
    add("--nodata", metavar="VALUE", help='a raster value that stands for no data, or "none"')
    add("--nodata-means", choices=("unreached", "unknown"))


def _add_for_tables(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--hidden-rows", choices=("keep", "skip"), help="those that a spreadsheet does not show")
    add("--skip-row", dest="skip_rows", type=int, action="append", metavar="N")
    add(
        "--keep-row",
        dest="keep_rows",
        type=int,
        action="append",
        metavar="N",
        help="though it looks like a total",
    )


def _add_for_merging(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--variant", metavar="ID", help="whose intensities these are; default the baseline")
    add("--return-period", type=float, metavar="T", help="where the file does not say")
    add(
        "--code",
        dest="codes",
        type=_pair,
        action="append",
        metavar="VALUE=MEANING",
        help="the class, type or return period that a value stands for, or skip",
    )
    add("--values", choices=("measured", "codes"), help="what numeric intensities are")
    _add_for_any_file(command)


def _add_import(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add("--objects", type=Path, metavar="TABLE_OR_LAYER")
    add("--intensities", type=Path, metavar="TABLE")
    add("--hazard", metavar="ID", help="needed if the project has several")
    add("--type", metavar="TYPE", help="of the objects that give none")
    add(
        "--set",
        dest="fixed",
        type=_pair,
        action="append",
        metavar="FIELD=VALUE",
        help="for the rows that give none",
    )
    _add_for_tables(command)
    add(
        "--no-join",
        dest="join_routes",
        action="store_false",
        help="do not join touching lines into routes",
    )
    _add_for_merging(command)


def _add_overlay(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add("map", type=Path, metavar="MAP")
    add("--hazard", metavar="ID", help="needed if the project has several")
    add("--class-field", metavar="F")
    add("--period-field", metavar="F")
    add("--source-field", metavar="F", help="makes each source a hazard of its own")
    add("--perimeter", type=Path, metavar="LAYER", help="polygons of the area that the map covers")
    add(
        "--buffer",
        dest="buffer_m",
        type=float,
        metavar="METRES",
        help="for buildings in a map's holes",
    )
    _add_for_rasters(command)
    _add_for_merging(command)
