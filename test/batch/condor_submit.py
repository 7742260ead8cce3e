"""Stands in for condor_submit. HTCondor's bindings read the submit file, and the jobs run at once, one by one."""
import os
import shutil
import subprocess
import sys
import tempfile

import htcondor2

submit = htcondor2.Submit(open(sys.argv[-1]).read())
cluster = 100 + len([name for name in os.listdir("submissions") if name.endswith(".sub")])
items = list(submit.itemdata())
USAGE = "".join(
    f"\t\tUsr 0 00:00:00, Sys 0 00:00:00  -  {span} {side} Usage\n" for span in ("Run", "Total") for side in ("Remote", "Local")
)

for process, item in enumerate(items):
    submit["job"] = item["job"] if isinstance(item, dict) else item

    def value(key):
        submit["expanding"] = submit[key].replace("$(Process)", str(process))
        return submit.expand("expanding")

    def log(code, text):
        with open(value("log"), "a") as file:
            file.write(f"{code:03} ({cluster}.{process:03}.000) 2026-01-02 03:04:05 {text}...\n")

    log(0, "Job submitted from host: <127.0.0.1:9618>\n")
    log(1, "Job executing on host: <127.0.0.1:9618>\n")
    transfers = value("should_transfer_files") == "YES"
    with tempfile.TemporaryDirectory() as scratch, open(value("output"), "w") as output:
        program = os.path.abspath(value("executable"))
        if transfers:
            for name in value("transfer_input_files").split(","):
                shutil.copy(name.strip(), scratch)
            program = shutil.copy(program, scratch)
        # A job inherits no environment.
        environment = {"FAULTS": os.environ["FAULTS"]}
        command = [program, value("arguments")]
        status = subprocess.run(command, cwd=scratch if transfers else ".", env=environment, stdout=output).returncode
        if transfers:
            name, target = (part.strip() for part in value("transfer_output_remaps").strip('"').split("="))
            assert name == value("transfer_output_files")
            shutil.copy(os.path.join(scratch, name), target)
    log(5, f"Job terminated.\n\t(1) Normal termination (return value {status})\n{USAGE}")

print(f"{cluster}.0 - {cluster}.{len(items) - 1}")
