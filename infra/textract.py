"""The deployer's choice about Textract, checked against the account's opt-out policy."""

import json
import sys

from botocore.exceptions import ClientError

RISK = "AWS may keep the pages that are sent to Textract, and train on them, unless the account has opted out."
HOW = "To opt out, attach an AI services opt-out policy in AWS Organizations. See docs/operate/deploy.md#text-recognition."
CHOICES = """Choose in the parameter_overrides of samconfig.toml:
  "Textract=opted-out"      reads scans. Each deployment checks that the account has opted out.
  "Textract=aws-may-train"  reads scans, and accepts that.
  "Textract=off"            leaves scans unread."""


def chosen(stack, parameters):
    """A parameter that is left out keeps its last value."""
    given = [parameter.removeprefix("Textract=") for parameter in parameters if parameter.startswith("Textract=")]
    if given:
        return given[-1]
    try:
        [deployed] = stack.aws.client("cloudformation").describe_stacks(StackName=stack.name)["Stacks"]
    except ClientError as error:
        # There is no such stack yet.
        if error.response["Error"]["Code"] != "ValidationError":
            raise
        return "undecided"
    values = {each["ParameterKey"]: each["ParameterValue"] for each in deployed.get("Parameters", [])}
    return values.get("Textract", "undecided")


def doubt(stack):
    """Why the account cannot be taken to have opted out, or None if it has."""
    try:
        answer = stack.aws.client("organizations").describe_effective_policy(PolicyType="AISERVICES_OPT_OUT_POLICY")
    except ClientError as error:
        code = error.response["Error"]["Code"]
        if code in ("AWSOrganizationsNotInUseException", "EffectivePolicyNotFoundException"):
            return "This account has not opted out."
        return f"This account's opt-out could not be read ({code}). That takes organizations:DescribeEffectivePolicy."
    services = json.loads(answer["EffectivePolicy"]["PolicyContent"]).get("services", {})
    policy = services.get("textract", services.get("default", {})).get("opt_out_policy")
    return None if policy == "optOut" else "This account's opt-out policy does not cover Textract."


def check(stack, parameters):
    """Says what will become of scans. It exits if the choice is none, or claims an opt-out that is not there."""
    match chosen(stack, parameters):
        case "off":
            return "Text recognition is off: scans stay unread."
        case "aws-may-train":
            return f"Text recognition is on. {RISK}"
        case "opted-out":
            if why := doubt(stack):
                sys.exit(f"Textract=opted-out does not hold. {why}\n{RISK}\n{HOW}\n{CHOICES}")
            return "Text recognition is on, and this account has opted out of AWS's use of the pages."
        case "undecided":
            standing = f"{why} {HOW}" if (why := doubt(stack)) else "This account has opted out."
            return f"Text recognition stays off until you choose, so scans stay unread.\n{RISK}\n{standing}\n{CHOICES}"
        case other:
            sys.exit(f"Textract cannot be {other!r}. {CHOICES}")
