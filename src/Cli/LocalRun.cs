using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Runs;
using PbnStac.Models;

namespace PbnStac.Cli;

/// <summary>Reads a run folder that another process may be writing.</summary>
internal static class LocalRun
{
    /// <exception cref="InputException">There is no run there, or it is damaged.</exception>
    public static RunData Load(string folder)
    {
        try
        {
            return RunFolder.Load(folder);
        }
        catch (InputException)
        {
            // A save may have replaced the parts after their list was read.
            return RunFolder.Load(folder);
        }
    }

    /// <summary>The run as of its last checkpoint. One whose process was killed counts as stopped.</summary>
    public static RunEntry Entry(string folder)
    {
        bool isWritten = RunLock.IsHeld(folder);
        if (isWritten && !RunFolder.IsRun(folder)) return new RunEntry(folder, "", new RunStatus(RunPhase.Starting));
        RunData run = Load(folder);
        RunPhase phase = isWritten ? RunPhase.Training : run.Result is { IsFinished: true } ? RunPhase.Finished : RunPhase.Stopped;
        return new RunEntry(folder, run.Request.ModelName, StatusOf(run, phase));
    }

    private static RunStatus StatusOf(RunData run, RunPhase phase) => new RunStatus(phase, SavedUpdates: run.Checkpoint.Trainer.Updates).After(run.Checkpoint.History);
}
