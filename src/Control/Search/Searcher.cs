using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Does search jobs on one thread.</summary>
internal sealed class Searcher
{
    // Runs of a step before a beam search relies on it. Fewer let more steps with rare outcomes through, which later samples then find.
    private const int RunsOfSureStep = 300, RunsOfGamble = 128;

    // From this effort on, a beam search asks the solver for a target near its start.
    private const int EffortForSolver = 1;

    // The rates that turn simulation into units of work.
    private const double LaneUpdatesPerWork = 25_000, GeneRunsPerWork = 30_000;

    private const int MostStatesForSafety = 50_000;

    private readonly Player player;
    private readonly LaneBatch batch;
    private readonly Sampler sampler;
    private readonly Sweeper sweeper;
    private readonly ReferenceAttractor references;

    public Searcher(Player player)
    {
        this.player = player;
        batch = new LaneBatch(player);
        sampler = new Sampler(player, batch);
        sweeper = new Sweeper(player, sampler);
        references = new ReferenceAttractor(player);
    }

    /// <summary>Makes the heuristic of a beam search, given an attractor near its start that meets the goal.</summary>
    public Func<Player, Pattern, IHeuristic> Heuristic { get; init; } = (player, reference) => new RelaxedPlanHeuristic(player.Arena, reference, player.Rng);

    private Arena Arena => player.Arena;

    public Findings Do(SearchJob job, CancellationToken stop)
    {
        player.Reseed(job.Seed);
        int[] rests = Array.ConvertAll(job.Rests, Arena.Catalog.Locate);
        Trial[] trials = [.. job.Trials.Select(trial => trial with { Rest = rests[trial.Rest] })
            .Where(trial => Arena.Allows(Arena.Rests[trial.Rest].View, trial.Flips))];
        IEnumerable<Intervention> proposals = trials.Select(trial => trial.Flips);
        if (job.Kind == JobKind.Confirm)
            return Report(job, [.. sampler.Measure(trials, job.Samples, isScreening: false, stop).Select(WithRareDangers)], _ => 0);
        if (job.Kind == JobKind.Sweep) return Report(job, sweeper.Sweep(rests[0], proposals, job.Samples, job.Effort, stop), _ => 0);
        return Explore(job with { Trials = trials }, rests[0], stop);
    }

    private Findings Explore(SearchJob job, int root, CancellationToken stop)
    {
        double workBefore = Work();
        Pattern reference = references.Near(Arena.Rests[root].Witness, asksSolver: job.Effort >= EffortForSolver);
        IHeuristic heuristic = Heuristic(player, reference);
        var successors = new EvolutionarySuccessors(player, batch, heuristic, reference, job);
        int runs = job.AllowsGambles ? RunsOfGamble : RunsOfSureStep;
        var search = new BeamSearch(Arena, successors, heuristic, trial => sampler.MeasureStep(trial, runs, mustBeSure: !job.AllowsGambles), job);

        List<Move> moves = search.From(root, stop);
        Findings findings = Report(job, moves, search.Estimates.GetValueOrDefault);
        return findings with { Work = 1 + Work() - workBefore, IsExhausted = search.IsExhausted };
    }

    private double Work() => batch.Work / LaneUpdatesPerWork + sampler.SingleRuns * Arena.Network.Size / GeneRunsPerWork;

    /// <summary>Adds an avoided attractor that the move can reach although no sample did, as far as its states can be enumerated.</summary>
    private Move WithRareDangers(Move move)
    {
        Rest from = Arena.Rests[move.Rest];
        if (Arena.Problem.Limits.Avoid.IsEmpty || move.Samples == Move.Exact) return move;
        Pattern reach = Arena.Network.TrapSpaceAround(new Pattern(from.View.Values.Flip(move.Flips.Genes), from.View.Free));
        if (Arena.Problem.Limits.Avoid.All(avoided => avoided.Intersect(reach) is null)) return move;

        var components = new BottomComponents(player.Cell, reach.Free, MostStatesForSafety);
        foreach (StateSet attractor in components.From(from.Witness.Flip(move.Flips.Genes)))
        {
            int rest = Arena.Catalog.Locate(attractor.StateAt(0));
            if (Arena.IsAvoided(Arena.Rests[rest].Attractor)) return move with { Outcomes = [.. move.Outcomes, new Outcome(rest, double.Epsilon)] };
        }
        return move;
    }

    private Findings Report(SearchJob job, List<Move> moves, Func<int, double> estimate)
    {
        var numbers = new Numbering();
        if (job.Kind == JobKind.Explore) numbers.Of(Arena.Catalog.Locate(job.Rests[0]));
        Move[] renumbered = [.. moves.Select(move => move.Renumber(numbers.Of))];
        return new(job.Kind, [.. numbers.Order.Select(rest => Arena.Rests[rest].Witness)], renumbered, [.. numbers.Order.Select(estimate)]);
    }
}
