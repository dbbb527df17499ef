"""What `make deploy`, `make setup-link`, `make organisations` and `make rotate-evidence-key` run."""

import argparse
import json
import os
import shlex
import sys

import textract
from botocore.exceptions import BotoCoreError, ClientError
from stack import ROOT, Stack


def more_parameters():
    """Those of `make deploy PARAMETERS="Name=value ..."`, for values that do not belong in samconfig.toml."""
    return shlex.split(os.environ.get("PARAMETERS", ""))


def check(stack):
    """Finds the usual mistakes before the long build."""
    if any(parameter.startswith("Architecture=") for parameter in more_parameters()):
        sys.exit("Set Architecture in samconfig.toml, where the build reads it too.")
    if not any(parameter.startswith("MailFrom=") for parameter in stack.parameters + more_parameters()):
        sys.exit(f'Add "MailFrom=alerts@your.domain" to the parameter_overrides of {stack.stage} in samconfig.toml.')
    if not stack.aws.region_name:
        sys.exit("Choose a region, as in: export AWS_REGION=eu-west-1")
    account = stack.aws.client("sts").get_caller_identity()["Account"]
    print(f"Deploying {stack.name} to account {account}, in {stack.aws.region_name}.")
    print(textract.check(stack, stack.parameters + more_parameters()))


def deploy(stack, template=ROOT / ".aws-sam" / "build" / "template.yaml"):
    stack.deploy(template, more_parameters())
    stack.upload_web_app()
    print(f"Address:     {stack.outputs['Url']}")
    # The check's words have scrolled away by now.
    if textract.chosen(stack, stack.parameters + more_parameters()) == "undecided":
        print("Scans:       unread until you choose. See docs/operate/deploy.md#text-recognition.")
    # Whoever reads the link can use it, and many can read a CI log.
    if not os.environ.get("CI"):
        print(f"Set-up link: {stack.setup_link()}")


def setup_link(stack):
    print(stack.setup_link())


def organisations(stack, words):
    """Takes the same words as `legalwatchdog organisations`."""

    def limit(text):
        return None if text == "none" else int(text)

    parser = argparse.ArgumentParser(prog="make organisations ARGS=", argument_default=argparse.SUPPRESS)
    parser.add_argument("action", choices=["list", "suspend", "resume", "limit"], nargs="?", default="list")
    parser.add_argument("organisation", nargs="?")
    for name in ("--users", "--sources", "--documents-a-month"):
        parser.add_argument(name, type=limit, metavar="N|none")
    print(json.dumps(stack.operate(vars(parser.parse_args(words))), indent=2, ensure_ascii=False))


def rotate_evidence_key(stack, words):
    parser = argparse.ArgumentParser(prog="make rotate-evidence-key ARGS=")
    parser.add_argument("--leaked", action="store_true")
    answer = stack.operate({"action": "rotate_evidence_key", **vars(parser.parse_args(words))})
    print(f"A new key signs from now on. It is published, with the earlier ones, at {answer['published_at']}")


if __name__ == "__main__":
    commands = {"check": check, "deploy": deploy, "setup-link": setup_link}
    commands["organisations"] = lambda stack: organisations(stack, arguments.words)
    commands["rotate-evidence-key"] = lambda stack: rotate_evidence_key(stack, arguments.words)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=commands)
    parser.add_argument("stage")
    parser.add_argument("words", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    try:
        commands[arguments.command](Stack(arguments.stage))
    except (BotoCoreError, ClientError) as error:
        sys.exit(f"AWS: {error}")
