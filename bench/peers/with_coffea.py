"""coffea's Runner over NanoEvents, whose virtual arrays read a branch when it is first used."""
from coffea import processor
from coffea.nanoevents import NanoAODSchema

import array_tasks
import job

# Only this task pays for loading XGBoost and correctionlib.
if job.task == "full":
    import full_analysis

NanoAODSchema.warn_missing_crossrefs = False


class Task(processor.ProcessorABC):
    def process(self, events):
        if job.task == "full":
            return full_analysis.process(events)
        return getattr(array_tasks, job.task)(events)

    def postprocess(self, accumulator):
        return accumulator


if __name__ == "__main__":
    executor = (processor.IterativeExecutor(status=False) if job.threads == 1
                else processor.FuturesExecutor(workers=job.threads, status=False, compression=None))
    runner = processor.Runner(executor, schema=NanoAODSchema, chunksize=250_000)
    histograms = runner({"sample": job.inputs}, processor_instance=Task(), treename="Events")
    job.write(full_analysis.split_regions(histograms) if job.task == "full" else histograms)
