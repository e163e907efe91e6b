using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Storage;

/// <summary>What a run is asked to do.</summary>
/// <param name="ModelName">The model file's name, for people.</param>
/// <param name="Command">The arguments that started the run.</param>
/// <param name="Problem">The model, limits, attractors and question.</param>
/// <param name="Settings">How to train.</param>
/// <param name="InitialStates">The model file's default for sources, if it has one.</param>
internal sealed record RunRequest(string ModelName, string[] Command, Problem Problem, TrainingSettings Settings, Pattern? InitialStates = null)
{
    /// <summary>The same with a new time limit or none, and on another device if one is given.</summary>
    public RunRequest Resumed(double? seconds, DeviceChoice? device) =>
        this with { Settings = Settings with { Seconds = seconds, Device = device ?? Settings.Device } };

    /// <summary>Whether pairs are drawn as training goes, so that the run lists no attractors and holds no strategy.</summary>
    public bool IsSampled => Settings.Preset == Preset.Sampled;

    /// <summary>The network of a run on sampled pairs.</summary>
    public PolicyNetwork PolicyOf(Checkpoint checkpoint) => new(CoreProblem.Of(Problem), Settings.Hidden, checkpoint.BestWeights());
}

/// <summary>One point of the training curves. Length and failure rate are the network's, where it was evaluated.</summary>
internal sealed record HistoryPoint(long Updates, double Seconds, double? Loss, double Epsilon,
    int Attractors, int Boosts, double? MeanLength, double? FailureRate);

/// <summary>All that a run has learnt, from which it can go on. The replay buffer is left out, since it refills in seconds.</summary>
/// <param name="Round">The rounds completed.</param>
/// <param name="Seconds">The time spent training.</param>
/// <param name="Trainer">Weights, optimiser and exploration schedule.</param>
/// <param name="Stopping">The best weights, and the learning rate's schedule.</param>
/// <param name="Registry">The registry's entries.</param>
/// <param name="Strategy">The refined strategy.</param>
/// <param name="IsSearchDone">Whether the search ran to its end.</param>
/// <param name="IsSearchExact">Whether it solved every intervention exactly.</param>
/// <param name="History">The training curves.</param>
internal sealed record Checkpoint(
    long Round, double Seconds, TrainerState Trainer, StoppingState Stopping, NetworkState[] Registry,
    Strategy Strategy, bool IsSearchDone, bool IsSearchExact, HistoryPoint[] History)
{
    public float[] BestWeights() => Stopping.BestWeights ?? Trainer.Weights;
}

/// <summary>How a run ended.</summary>
/// <param name="Reason">Why training stopped, for people.</param>
/// <param name="IsFinished">False when it was stopped or ran out of time, and so can be resumed.</param>
/// <param name="Device">Where the learner ran.</param>
/// <param name="Attractors">The problem's attractors, then those first met in training.</param>
/// <param name="Network">The network alone, in fresh runs.</param>
/// <param name="Refined">The refined strategy, in fresh runs.</param>
internal sealed record RunResult(string Reason, bool IsFinished, string Device, KnownAttractor[] Attractors, Evaluation Network, Evaluation Refined);

/// <summary>A run as it is stored. It has no result while training is under way.</summary>
internal sealed record RunData(RunRequest Request, Checkpoint Checkpoint, RunResult? Result)
{
    /// <summary>The problem, with the attractors that training added.</summary>
    public Problem Problem() => Request.Problem with { Attractors = Result?.Attractors ?? Request.Problem.Attractors };
}
