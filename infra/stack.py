"""One stage's stack: deploying it, filling its web bucket and calling its operator function."""

import json
import mimetypes
import os
import subprocess
import sys
import tomllib
from functools import cached_property
from pathlib import Path

import boto3

ROOT = Path(__file__).resolve().parent.parent
WEB_APP = ROOT / "web" / "dist"
# Systems disagree about these, and browsers refuse a script of the wrong type.
CONTENT_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".woff2": "font/woff2"}
# An asset's name holds its hash. The rest is revalidated, or soon is, so no deployment needs an invalidation.
CACHING = {"assets": "max-age=31536000, immutable", "widget.js": "max-age=300"}


class Stack:
    def __init__(self, stage):
        config = tomllib.loads((ROOT / "samconfig.toml").read_text())
        stages = [name for name, sections in config.items() if isinstance(sections, dict) and "global" in sections]
        if stage not in stages:
            sys.exit(f"samconfig.toml has no stage {stage!r}. It has {', '.join(stages)}.")
        settings = config[stage]["global"]["parameters"]
        self.stage = stage
        self.name = settings["stack_name"]
        self.parameters = settings["parameter_overrides"]
        region = settings.get("region") or os.environ.get("AWS_REGION")
        self.aws = boto3.Session(region_name=region, profile_name=settings.get("profile"))

    def deploy(self, template, more_parameters=()):
        """SAM's flag replaces the parameters in samconfig.toml, so they are given again."""
        command = ["sam", "deploy", "--template-file", template, "--no-progressbar"]
        command += ["--config-file", ROOT / "samconfig.toml", "--config-env", self.stage]
        command += ["--region", self.aws.region_name, "--parameter-overrides", *self.parameters, *more_parameters]
        if subprocess.run(command, cwd=ROOT).returncode != 0:
            sys.exit("sam deploy failed.")

    @cached_property
    def outputs(self):
        [stack] = self.aws.client("cloudformation").describe_stacks(StackName=self.name)["Stacks"]
        return {output["OutputKey"]: output["OutputValue"] for output in stack["Outputs"]}

    def upload_web_app(self):
        """Old assets stay, for tabs that are still open. index.html goes last, when all that it names is there."""
        s3, folder = self.aws.client("s3"), WEB_APP
        files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
        if "index.html" not in files:
            sys.exit("The web app is not built: run make web.")
        for key in sorted((key for key in files if not key.startswith(".")), key="index.html".__eq__):
            s3.put_object(
                Bucket=self.outputs["WebBucket"],
                Key=key,
                Body=files[key].read_bytes(),
                ContentType=CONTENT_TYPES.get(files[key].suffix) or mimetypes.guess_type(key)[0] or "text/plain",
                CacheControl=CACHING.get(key.split("/")[0], "no-cache"),
            )

    @cached_property
    def functions(self):
        return self.aws.client("lambda")

    def operate(self, request):
        answer = self.functions.invoke(FunctionName=self.outputs["OperatorFunction"], Payload=json.dumps(request))
        payload = json.load(answer["Payload"])
        if "FunctionError" in answer:
            sys.exit(f"The operator function failed: {payload.get('errorMessage', payload)}")
        return payload

    def setup_link(self):
        return self.operate({"action": "setup_link"})["setup_link"]
