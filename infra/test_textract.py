"""The check of the choice about Textract, against botocore's own models of the answers. Nothing is sent."""

import json
import os
import unittest
from types import SimpleNamespace

import boto3
import textract
from botocore.stub import Stubber

os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
OUT, IN = {"opt_out_policy": "optOut"}, {"opt_out_policy": "optIn"}


def check(parameters, policy, deployed=None):
    """`policy` is the account's services, or the code of an error. `deployed` is the stack's last choice."""
    session = boto3.Session(aws_access_key_id="dummy", aws_secret_access_key="dummy", region_name="eu-west-1")
    names = ("cloudformation", "organizations")
    clients = {name: session.client(name, endpoint_url="http://127.0.0.1:9") for name in names}
    with Stubber(clients["cloudformation"]) as stacks, Stubber(clients["organizations"]) as policies:
        if deployed:
            found = {"StackName": "dev", "CreationTime": "2026-01-01", "StackStatus": "CREATE_COMPLETE"}
            found["Parameters"] = [{"ParameterKey": "Textract", "ParameterValue": deployed}]
            stacks.add_response("describe_stacks", {"Stacks": [found]})
        else:
            stacks.add_client_error("describe_stacks", "ValidationError")
        if isinstance(policy, str):
            policies.add_client_error("describe_effective_policy", policy)
        else:
            answer = {"EffectivePolicy": {"PolicyContent": json.dumps({"services": policy})}}
            policies.add_response("describe_effective_policy", answer, {"PolicyType": "AISERVICES_OPT_OUT_POLICY"})
        return textract.check(SimpleNamespace(name="dev", aws=SimpleNamespace(client=clients.get)), parameters)


class Choice(unittest.TestCase):
    def test_with_no_choice_it_stays_off_and_says_where_the_account_stands(self):
        self.assertRegex(check([], "AWSOrganizationsNotInUseException"), "(?s)stays off.*has not opted out.*Choose")
        self.assertRegex(check([], {"default": OUT}), "(?s)stays off.*This account has opted out.*Choose")

    def test_an_opt_out_that_covers_textract_turns_it_on(self):
        for services in ({"default": OUT}, {"default": IN, "textract": OUT}):
            self.assertIn("is on, and this account has opted out", check(["Textract=opted-out"], services))

    def test_a_claimed_opt_out_that_cannot_be_shown_stops_the_deployment(self):
        errors = ("EffectivePolicyNotFoundException", "AccessDeniedException")
        for policy in ({"default": OUT, "textract": IN}, {"lex": OUT}, *errors):
            with self.assertRaisesRegex(SystemExit, "does not hold"):
                check(["Textract=opted-out"], policy)

    def test_the_last_deployments_choice_is_checked_again(self):
        with self.assertRaisesRegex(SystemExit, "does not hold"):
            check([], {"default": IN}, deployed="opted-out")

    def test_the_other_choices_need_no_policy_and_a_slip_is_refused(self):
        self.assertIn("is on. AWS may keep", check(["Textract=off", "Textract=aws-may-train"], {}))
        self.assertIn("is off", check(["Textract=off"], {}, deployed="opted-out"))
        with self.assertRaisesRegex(SystemExit, "cannot be 'yes'"):
            check(["Textract=yes"], {})


if __name__ == "__main__":
    unittest.main()
