"""Starts MiniStack, and adds each mail that its SES accepts to a file, whole: its own list leaves out the headers."""

import json
import sys

from ministack.app import main
from ministack.services import ses_v2

record, handle = sys.argv.pop(), ses_v2.handle_request


async def handle_and_record(method, path, headers, body, query):
    answer = await handle(method, path, headers, body, query)
    if path.endswith("/outbound-emails") and answer[0] == 200:
        with open(record, "a") as file:
            print(json.dumps(json.loads(body)), file=file)
    return answer


ses_v2.handle_request = handle_and_record
main()
