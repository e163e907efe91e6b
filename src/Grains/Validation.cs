using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Learner.Sampled;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>Evaluates the network during training, on a fixed set of pairs and against one refined strategy.</summary>
internal sealed class Validation
{
    // The size of a full evaluation. More makes early stopping surer and each evaluation slower.
    private const int MostPairs = 25_000, RunsInAll = 40_000, MostRunsPerPair = 1000;

    // The refined strategy is played only once, and its error is in every comparison, so it gets this many times the runs.
    private const int RefinedRunsFactor = 2;

    // The size of a rough evaluation. Smaller saves time while the network fails often, but makes the training curve noisy.
    private const int MostRoughPairs = 2500, RoughRunsDivisor = 8;

    // A loss within this factor of the refined strategy's earns a full evaluation. Lower saves time, but may overlook a good network.
    private const double CloseFactor = 1.2;

    // Where pairs are drawn. More tell the best weights more surely, and take the simulators from making examples.
    private const int DrawnPairs = 500;

    private readonly TrainingSettings settings;
    private readonly SimulatorPool simulators;
    private readonly Pair[] pairs, roughPairs;
    private readonly int runs;

    private Validation(SimulatorPool simulators, Pair[] candidates, TrainingSettings settings)
    {
        this.settings = settings;
        this.simulators = simulators;
        pairs = new Rng(settings.Seed).Sample(candidates, MostPairs);
        roughPairs = new Rng(settings.Seed).Sample(pairs, MostRoughPairs);
        runs = settings.Preset == Preset.Sampled ? 1 : Math.Clamp(RunsInAll / Math.Max(1, pairs.Length), 1, MostRunsPerPair);
    }

    /// <summary>The refined strategy's loss on these pairs; null without search.</summary>
    public double? RefinedLoss { get; private set; }

    /// <summary>Chooses the pairs, among those that the strategy can solve, and plays it on them.</summary>
    public static async Task<Validation> CreateAsync(
        RunRequest request, Strategy refined, SimulatorPool simulators, Versions versions, CancellationToken stop)
    {
        if (request.IsSampled) return new Validation(simulators, await Task.Run(() => HeldOutPairs(request, stop)), request.Settings);
        var mdp = new DecisionProcess(request.Problem.WithAttractorsOf(refined));
        Pair[] all = Evaluator.PairsOf(mdp);
        if (!request.Settings.Searches) return new Validation(simulators, all, request.Settings);

        var validation = new Validation(simulators, [.. Evaluation.ReachableBy(refined, mdp, all)], request.Settings);
        Tally played = await simulators.EvaluateAsync(round: 0, versions, refined, validation.pairs, RefinedRunsFactor * validation.runs);
        validation.RefinedLoss = EarlyStopping.Loss(played, request.Settings);
        return validation;
    }

    /// <summary>Until the network is close to the refined strategy a rough figure is enough, and its many failures are what takes the time.</summary>
    public async Task<Tally> EvaluateNetworkAsync(long round, Versions versions, double? bestLoss)
    {
        if (!IsClose(bestLoss))
        {
            Tally rough = await simulators.EvaluateAsync(round, versions, strategy: null, roughPairs, Math.Max(1, runs / RoughRunsDivisor));
            if (!IsClose(EarlyStopping.Loss(rough, settings))) return rough;
        }
        return await simulators.EvaluateAsync(round, versions, strategy: null, pairs, runs);
    }

    private static Pair[] HeldOutPairs(RunRequest request, CancellationToken stop)
    {
        Pair[] pairs = new PairSampler(CoreProblem.Of(request.Problem), request.Settings.Seed, stop).HeldOut(PairUse.Validation, DrawnPairs);
        stop.ThrowIfCancellationRequested();
        return pairs;
    }

    private bool IsClose(double? loss) => loss < CloseFactor * RefinedLoss;
}
