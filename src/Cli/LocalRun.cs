using PbnStac.Storage;

namespace PbnStac.Cli;

/// <summary>Says where a run folder stands, in the terms of a run on a cluster.</summary>
internal static class LocalRun
{
    /// <summary>The run as of its last checkpoint. One whose process was killed counts as stopped.</summary>
    public static RunEntry Entry(string folder)
    {
        bool isWritten = RunLock.IsHeld(folder);
        if (isWritten && !RunFolder.IsRun(folder)) return new RunEntry(folder, "", new RunStatus(RunPhase.Starting));
        RunData run = RunFolder.LoadAsStored(folder);
        return Entry(folder, run, isWritten ? RunPhase.Training : run.Result is { IsFinished: true } ? RunPhase.Finished : RunPhase.Stopped);
    }

    public static RunEntry Entry(string folder, RunData run, RunPhase phase) =>
        new(folder, run.Request.ModelName, new RunStatus(phase, SavedUpdates: run.Checkpoint.Trainer.Updates).After(run.Checkpoint.History));
}
