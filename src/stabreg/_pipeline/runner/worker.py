"""A process that runs jobs one after another, so that each library is imported once.

It reads a task per line on standard input and answers each with a line on standard output.
"""

import gc
import json
import os
import queue
import sys
import threading
import traceback
from importlib import import_module

from stabreg._atomic import remove_leftovers
from stabreg._pipeline.storage.machine import this_machine
from stabreg._pipeline.task import File, JobError, Task


def perform(request: str) -> dict[str, object]:
    stage, settings, inputs, outputs = json.loads(request)
    files = {role: File(*file) for role, file in inputs.items()}
    task = Task(stage, settings, files, [File(*file) for file in outputs])
    try:
        for output in task.outputs:
            remove_leftovers(output.path)
        said = import_module(f"stabreg._pipeline.{stage}").run(task) or ""
        return {"said": said, "machine": this_machine()}
    except Exception as error:
        details = error.details if isinstance(error, JobError) else traceback.format_exc()
        return {"error": JobError.words_for(error), "traceback": details}


def _listen(requests: "queue.Queue[str]") -> None:
    for line in sys.stdin:
        requests.put(line)
    # The workflow has ended or was killed. Nothing may write to its folders after that.
    os._exit(0)


def serve() -> None:
    gc.set_threshold(50_000)  # At the default of 700, collecting takes a tenth of the time.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Whatever a library prints must not pass for an answer.
    requests: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        print(json.dumps(perform(requests.get())), file=answers, flush=True)
