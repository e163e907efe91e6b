using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>What the learner grain drives: a network with its optimiser.</summary>
internal interface ITrainer : IDisposable
{
    long Updates { get; }

    string DeviceName { get; }

    /// <summary>The weights that simulators act with.</summary>
    float[] Weights();

    TrainerState Save(ExplorationState exploration);

    /// <summary>
    /// Makes one update for each batch's worth of <paramref name="replayed"/>, and returns their mean loss; null when it made none.
    /// </summary>
    double? Train(Experience replayed, Examples? examples, double learningRate, CancellationToken stop);
}
