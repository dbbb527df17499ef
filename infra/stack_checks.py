"""What the API tests cannot see of a stack on the emulator."""

import hashlib
import json
import re
import secrets
import time
import traceback
import urllib.error
import urllib.request

from emulator import DIRECT
from stack import ROOT

PASSWORD = "Correct horse 9!"


def fetch(url, **request):
    try:
        return DIRECT.open(urllib.request.Request(url, **request), timeout=60)
    except urllib.error.HTTPError as answer:
        return answer


def post(stack, path, body, headers=None):
    headers = {"Content-Type": "application/json"} | (headers or {})
    return fetch(f"{stack.api_url}/api/v1{path}", data=json.dumps(body).encode(), headers=headers)


def found_organisation(stack, email):
    """Gives the header that signs its owner in."""
    owner = {"name": "Firm", "email": email, "password": PASSWORD, "token": stack.setup_link().split("token=")[1]}
    return {"Authorization": f"Bearer {json.load(post(stack, '/organisations', owner))['access_token']}"}


def eventually(what, look):
    deadline = time.monotonic() + 120
    while not look():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.5)


def cloudfront_serves_the_app_at_every_path(stack):
    # Never /api/* here: the emulator would send that on to the real API Gateway's host name.
    headers = {"Host": stack.outputs["DistributionDomain"], "X-Forwarded-Proto": "https"}
    page = fetch(f"{stack.endpoint}/changes/0123-456", headers=headers)
    assert (page.status, page.headers["Content-Type"], page.headers["Cache-Control"]) == (200, "text/html", "no-cache")
    policy = page.headers["Content-Security-Policy"]
    assert "script-src 'self';" in policy and stack.outputs["BlobBucket"] in policy, policy
    script = fetch(stack.endpoint + re.search(r'src="(/assets/[^"]+)"', page.read().decode())[1], headers=headers)
    assert (script.status, script.headers["Content-Type"]) == (200, "text/javascript")
    assert fetch(f"{stack.endpoint}/assets/missing.js", headers=headers).status in (403, 404)


def a_session_outlives_a_new_signing_key(stack):
    bearer = found_organisation(stack, "rotation@firm.example")
    vault, functions = stack.aws.client("secretsmanager"), stack.functions
    for status in (200, 401):
        vault.put_secret_value(SecretId=stack.outputs["SigningSecret"], SecretString=secrets.token_hex(32))
        # A change of configuration ends the warm instances, with their caches.
        name = f"{stack.name}-accounts-api"
        variables = functions.get_function_configuration(FunctionName=name)["Environment"]["Variables"]
        variables["RESTARTED"] = str(status)
        functions.update_function_configuration(FunctionName=name, Environment={"Variables": variables})
        functions.get_waiter("function_updated_v2").wait(FunctionName=name)
        assert fetch(f"{stack.api_url}/api/v1/me", headers=bearer).status == status


def a_rotated_evidence_key_is_published_with_the_one_before(stack):
    def published():
        return json.load(fetch(f"{stack.api_url}/api/v1/evidence/key"))

    before = published()["fingerprint"]
    stack.operate({"action": "rotate_evidence_key"})
    after = published()
    assert after["fingerprint"] != before and after["earlier"][0]["fingerprint"] == before, after


def a_forged_viewer_gains_no_logins_without_the_edge_key(stack):
    def statuses(key):
        for number in range(7):
            # The emulator takes the first entry for its peer.
            headers = {"x-edge-key": key, "X-Forwarded-For": f"192.0.2.1, 198.51.100.{number}"}
            login = {"email": f"{secrets.token_hex(8)}@firm.example", "password": PASSWORD}
            yield post(stack, "/auth/login", login, headers).status

    assert set(statuses(stack.edge_key)) == {401}
    assert list(statuses("a guess"))[-1] == 429


def a_bounce_reaches_the_table(stack):
    """The emulator's SES sends no events, so this publishes the sample's."""
    [record] = json.loads((ROOT / "events" / "mail-feedback.json").read_text())["Records"]
    table = stack.aws.resource("dynamodb").Table(stack.outputs["TableName"])
    mailbox = hashlib.sha256(b"ada@firm.example").hexdigest()

    def is_suppressed():
        return "Item" in table.get_item(Key={"pk": f"G#SUPPRESSION#{mailbox}", "sk": "SUPPRESSION"})

    assert not is_suppressed()
    stack.aws.client("sns").publish(TopicArn=stack.outputs["MailFeedbackTopic"], Message=record["Sns"]["Message"])
    eventually("the bounce", is_suppressed)


def snapshots_are_locked_and_nothing_else_is(stack):
    s3, bucket = stack.aws.client("s3"), stack.outputs["BlobBucket"]
    pages = s3.get_paginator("list_objects_v2").paginate(Bucket=bucket)
    # One from each folder of each shelf.
    keys = (blob["Key"] for page in pages for blob in page.get("Contents", []))
    samples = {(key.split("/")[0], key.split("/")[3]): key for key in keys}
    for place, key in samples.items():
        mode = s3.head_object(Bucket=bucket, Key=key).get("ObjectLockMode")
        assert mode == ("GOVERNANCE" if place == ("kept", "snapshots") else None), key


def no_work_was_given_up(stack):
    sqs = stack.aws.client("sqs")
    queues = [url for url in sqs.list_queues(QueueNamePrefix=stack.name)["QueueUrls"] if url.endswith("-dead")]
    assert queues
    for url in queues:
        assert not sqs.receive_message(QueueUrl=url).get("Messages"), url


def log_lines(stack):
    pages = stack.aws.client("logs").get_paginator("filter_log_events").paginate(logGroupName=stack.outputs["LogGroup"])
    return [event["message"] for page in pages for event in page["events"]]


def no_function_was_denied_a_right(stack):
    """The sweep makes up for a denied send, so a missing right could pass the API tests."""
    lines = log_lines(stack)
    assert any('"target":"requests"' in line for line in lines), "the functions' log is not there"
    denials = [line for line in lines if re.search("AccessDenied|not authorized|started without the", line)]
    assert not denials, denials[0]


def a_function_without_its_policy_is_denied(stack):
    """Shows that the emulator enforces IAM. It breaks the stack, so it is last."""
    function, functions, iam = stack.outputs["OperatorFunction"], stack.functions, stack.aws.client("iam")
    role = functions.get_function_configuration(FunctionName=function)["Role"].rsplit("/", 1)[1]
    for policy in iam.list_attached_role_policies(RoleName=role)["AttachedPolicies"]:
        iam.detach_role_policy(RoleName=role, PolicyArn=policy["PolicyArn"])
    answer = functions.invoke(FunctionName=function, Payload='{"action": "setup_link"}')["Payload"].read().decode()
    assert "AccessDenied" in answer, answer


CHECKS = [
    cloudfront_serves_the_app_at_every_path,
    a_session_outlives_a_new_signing_key,
    a_rotated_evidence_key_is_published_with_the_one_before,
    a_forged_viewer_gains_no_logins_without_the_edge_key,
    a_bounce_reaches_the_table,
    snapshots_are_locked_and_nothing_else_is,
    no_work_was_given_up,
    no_function_was_denied_a_right,
    a_function_without_its_policy_is_denied,
]


def all_pass(stack):
    failures = 0
    for check in CHECKS:
        try:
            check(stack)
            print(f"stack {check.__name__} ... ok", flush=True)
        except Exception:
            print(f"stack {check.__name__} ... FAILED\n{traceback.format_exc()}", flush=True)
            failures += 1
    return failures == 0
