using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Does search jobs on one thread.</summary>
internal sealed class Searcher
{
    // An outcome rarer than this gets no guess of its own, which costs more than finding it did.
    private const double LeastGuessed = 0.2;
    private const int MostStatesForSafety = 50_000;

    private readonly Player player;
    private readonly LaneBatch batch;
    private readonly Sampler sampler;
    private readonly Sweeper sweeper;
    private readonly Lazy<NetworkState> relevant;

    public Searcher(Player player)
    {
        this.player = player;
        batch = new LaneBatch(player);
        sampler = new Sampler(player, batch);
        sweeper = new Sweeper(player, sampler);
        relevant = new(() => Arena.Network.Upstream(Arena.Problem.Limits.Avoid.Append(Arena.Problem.Question!.Goal.Pattern)
            .SelectMany(pattern => pattern.HeldGenes())));
    }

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

        var compass = new Compass(player, Arena.Problem.Question!.Goal.Pattern, job.Beacon!, relevant.Value);
        List<Trial> shortlist = new Explorer(player, batch, compass, rests[0], relevant.Value).Shortlist(proposals, job.Effort, stop);
        List<Move> moves = sampler.Measure(shortlist, job.Samples, isScreening: true, stop);
        HashSet<int> likely = [rests[0],
            .. moves.SelectMany(move => move.Outcomes).Where(outcome => outcome.Probability >= LeastGuessed).Select(outcome => outcome.Rest)];
        return Report(job, moves, rest => likely.Contains(rest) && !stop.IsCancellationRequested ? compass.StepsLeft(Arena.Rests[rest].Witness) : 0);
    }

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

    private Findings Report(SearchJob job, List<Move> moves, Func<int, double> stepsLeft)
    {
        var numbers = new Numbering();
        Move[] renumbered = [.. moves.Select(move => move.Renumber(numbers.Of))];
        return new(job.Kind, [.. numbers.Order.Select(rest => Arena.Rests[rest].Witness)], renumbered, [.. numbers.Order.Select(stepsLeft)]);
    }
}
