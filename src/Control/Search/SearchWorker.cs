using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Does search jobs on one thread.</summary>
internal sealed class SearchWorker
{
    // Runs of a step before a beam search relies on it. Fewer let more steps with rare outcomes through, which later samples then find.
    private const int RunsOfSureStep = 300, RunsOfGamble = 128;

    // The rates that turn simulation into units of work.
    private const double LaneUpdatesPerWork = 25_000, GeneRunsPerWork = 30_000;

    // The work on decision diagrams to show that a chosen step cannot end in an avoided cell type. More proves that of larger steps.
    private const long StepsForSafety = 1_000_000;

    private readonly Dictionary<Trial, int?> dangers = [];
    private readonly CellSimulator simulator;
    private readonly LaneBatch batch;
    private readonly OutcomeSampler sampler;
    private readonly InterventionSweep sweeper;
    private readonly ReferenceAttractor references;

    public SearchWorker(CellSimulator simulator, Func<CellSimulator, Pattern, IHeuristic>? heuristic = null)
    {
        Heuristic = heuristic ?? Heuristic;
        this.simulator = simulator;
        batch = new LaneBatch(simulator);
        sampler = new OutcomeSampler(simulator, batch);
        sweeper = new InterventionSweep(simulator, sampler);
        references = new ReferenceAttractor(simulator);
    }

    /// <summary>Makes the heuristic of a beam search, given an attractor near its start that meets the goal.</summary>
    public Func<CellSimulator, Pattern, IHeuristic> Heuristic { get; init; } = (simulator, reference) =>
        new RelaxedPlanHeuristic(simulator.Mdp, reference, simulator.Rng);

    private DecisionProcess Mdp => simulator.Mdp;

    public SearchResult Do(SearchJob job, CancellationToken stop)
    {
        simulator.Reseed(job.Seed);
        int[] rests = Array.ConvertAll(job.RestingStates, Mdp.Catalog.Locate);
        Trial[] trials = [.. job.Trials.Select(trial => trial with { From = rests[trial.From] })
            .Where(trial => Mdp.Allows(Mdp.RestingStates[trial.From].View, trial.Flips))];
        IEnumerable<Intervention> proposals = trials.Select(trial => trial.Flips);
        if (job.Kind == JobKind.Confirm)
            return Report(job, [.. sampler.Measure(trials, job.Samples, isScreening: false, stop).Select(move => WithRareDanger(move, stop))], _ =>
                0);
        if (job.Kind == JobKind.Sweep) return Report(job, sweeper.Sweep(rests[0], proposals, job.Samples, job.Effort, stop), _ => 0);
        return Explore(job with { Trials = trials }, rests[0], stop);
    }

    private SearchResult Explore(SearchJob job, int root, CancellationToken stop)
    {
        double workBefore = Work();
        Pattern reference = references.Near(Mdp.RestingStates[root].Witness, isLaterSearch: job.Effort > 0);
        IHeuristic heuristic = Heuristic(simulator, reference);
        var successors = new EvolutionarySuccessors(simulator, batch, heuristic, reference, job);
        int runs = job.AllowsGambles ? RunsOfGamble : RunsOfSureStep;
        var search = new BeamSearch(Mdp, successors, heuristic, trial => sampler.MeasureStep(trial, runs, mustBeSure: !job.AllowsGambles), job);

        List<Measurement> moves = search.From(root, stop);
        SearchResult result = Report(job, moves, search.Estimates.GetValueOrDefault);
        return result with { Work = 1 + Work() - workBefore, IsExhausted = search.IsExhausted };
    }

    private double Work() => batch.Work / LaneUpdatesPerWork + sampler.SingleRuns * Mdp.Network.Size / GeneRunsPerWork;

    /// <summary>Adds an avoided attractor that the step can reach although no sample did.</summary>
    private Measurement WithRareDanger(Measurement move, CancellationToken stop)
    {
        if (Mdp.Problem.Limits.Avoid.IsEmpty || move.Samples == Measurement.Exact || Mdp.RisksAvoided(move)) return move;
        var trial = new Trial(move.From, move.Flips);
        if (!dangers.TryGetValue(trial, out int? danger)) dangers[trial] = danger = DangerOf(trial, stop);
        return danger is int rest ? move with { Outcomes = [.. move.Outcomes, new Outcome(rest, double.Epsilon)] } : move;
    }

    private int? DangerOf(Trial trial, CancellationToken stop)
    {
        RestingState from = Mdp.RestingStates[trial.From];
        Origin origin = Origin.Of(from.Attractor, from.View.IsState ? from.Witness : trial.Flips.Moment);
        Treatment treatment = Mdp.Switches.TreatmentOf(from.View, trial.Flips);
        Pattern bound = StepReach.Bound(Mdp.Network, origin.States, treatment);
        if (!Mdp.MayHoldAvoided(bound)) return null;

        var reach = new StepReach(Mdp.Catalog.Checker, new Budget(StepsForSafety, stop));
        return reach.Ends(origin, treatment)?.Find(Mdp.IsAvoided) is { } avoided ? Mdp.Catalog.Locate(avoided.Witness) : null;
    }

    private SearchResult Report(SearchJob job, List<Measurement> moves, Func<int, double> estimate)
    {
        var numbers = new Renumbering();
        if (job.Kind == JobKind.BeamSearch) numbers.Of(Mdp.Catalog.Locate(job.RestingStates[0]));
        Measurement[] renumbered = [.. moves.Select(move => move.Renumber(numbers.Of))];
        return new(job.Kind, [.. numbers.Order.Select(rest => Mdp.RestingStates[rest].Witness)], renumbered, [.. numbers.Order.Select(estimate)]);
    }
}
