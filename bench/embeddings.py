"""Runs a command beside all-MiniLM-L6-v2, served on loopback as an OpenAI-compatible embeddings endpoint.

The model comes from Hugging Face. If LWD_EMBEDDING_MODEL_NAME is set, the command uses that model instead.
"""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy
import onnxruntime
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer, Truncation

MODEL = "Xenova/all-MiniLM-L6-v2"
# As sentence-transformers sets it for this model.
LONGEST_INPUT = 256


def load() -> Callable[[str], list[float]]:
    settings = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    settings.truncation, settings.padding = Truncation(max_length=LONGEST_INPUT), None
    tokenizer = settings.compile()
    session = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))

    def embed(text: str) -> list[float]:
        ids = numpy.array([tokenizer.encode(text).ids], dtype=numpy.int64)
        inputs = {"input_ids": ids, "attention_mask": numpy.ones_like(ids), "token_type_ids": numpy.zeros_like(ids)}
        return session.run(None, inputs)[0][0].mean(axis=0).tolist()

    return embed


def serve(embed: Callable[[str], list[float]]) -> int:
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            texts = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["input"]
            data = [{"index": index, "embedding": embed(text)} for index, text in enumerate(texts)]
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"data": data}).encode())

        def log_message(self, *_: object) -> None:
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server.server_port


if __name__ == "__main__":
    if "LWD_EMBEDDING_MODEL_NAME" not in os.environ:
        address = f"http://127.0.0.1:{serve(load())}/v1"
        os.environ |= {"LWD_EMBEDDING_MODEL_NAME": "all-MiniLM-L6-v2", "LWD_EMBEDDING_MODEL_URL": address}
    sys.exit(subprocess.run(sys.argv[1:]).returncode)
