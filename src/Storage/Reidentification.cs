using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Storage;

/// <summary>Gives the oscillations of a stored run the identities that they have in this process, and keeps their ids.</summary>
/// <remarks>
/// An estimated oscillation is stored under a rough pattern. Where it can now be proved, its pattern and least state may be others, or
/// it may turn out to be a transient on the way to another attractor, in which case it is dropped.
/// </remarks>
internal sealed class Reidentification(BooleanNetwork network)
{
    private readonly Lazy<AttractorCatalog> catalog = new(() => new(new AttractorChecker(CompiledNetwork.Of(network))));
    private readonly Dictionary<Goal, Attractor> changed = [];

    public static RunData Of(RunData run)
    {
        var (request, checkpoint, result) = Of(run.Request, run.Checkpoint, run.Result);
        return new(request, checkpoint!, result);
    }

    public static StoredRun Of(StoredRun run)
    {
        var (request, checkpoint, result) = Of(run.Request, run.Checkpoint, run.Result);
        return run with { Request = request, Checkpoint = checkpoint, Result = result };
    }

    private static (RunRequest, Checkpoint?, RunResult?) Of(RunRequest request, Checkpoint? checkpoint, RunResult? result)
    {
        Problem problem = request.Problem;
        var now = new Reidentification(problem.Network);
        KnownAttractor[] listed = result?.Attractors ?? problem.Attractors;
        HashSet<Goal> proved = [.. listed.Where(known => known.IsProved).Select(known => known.Identity)];
        foreach (KnownAttractor known in listed.Where(known => !known.IsProved)) now.Check(known.Identity, known.Witness);
        foreach (StrategyState state in checkpoint?.Strategy.States ?? [])
            if (!state.View.IsState && !proved.Contains(state.Attractor)) now.Check(state.Attractor, state.Witness);
        if (now.changed.Count == 0) return (request, checkpoint, result);

        return (request with { Problem = now.Update(problem) },
            checkpoint is null ? null : checkpoint with { Strategy = now.Update(checkpoint.Strategy) },
            result is null ? null : result with { Attractors = now.Update(result.Attractors) });
    }

    /// <summary>The places of some items, without those that have become the same as one that stayed as it was, or as an earlier one.</summary>
    private static int[] Survivors<T>(T[] before, T[] after) =>
        [.. Enumerable.Range(0, after.Length).OrderBy(i => !Equals(before[i], after[i])).DistinctBy(i => after[i]).Order()];

    private RestingState Locate(NetworkState witness) => catalog.Value.RestingStates[catalog.Value.Locate(witness)];

    private void Check(Goal stored, NetworkState witness)
    {
        Attractor found = Locate(witness).Attractor;
        if (found.IsProved || Goal.Of(found) != stored) changed[stored] = found;
    }

    private Goal Update(Goal goal) => changed.TryGetValue(goal, out Attractor? found) ? Goal.Of(found) : goal;

    private Problem Update(Problem problem) => problem with
    {
        Attractors = Update(problem.Attractors),
        Question = problem.Question is { } question ? question with { Goal = Update(question.Goal) } : null,
    };

    private KnownAttractor[] Update(KnownAttractor[] listed)
    {
        Goal[] before = Array.ConvertAll(listed, known => known.Identity);
        KnownAttractor Updated(KnownAttractor known) =>
            changed.TryGetValue(known.Identity, out Attractor? found) ? KnownAttractor.Of(new ListedAttractor(known.Id, found, known.Basin)) : known;
        return [.. Survivors(before, Array.ConvertAll(before, Update)).Select(i => Updated(listed[i]))];
    }

    private Strategy Update(Strategy strategy)
    {
        StrategyState[] states =
            Array.ConvertAll(strategy.States, state => changed.ContainsKey(state.Attractor) ? StrategyState.Of(Locate(state.Witness)) : state);
        Goal[] goals = Array.ConvertAll(strategy.Goals, Update);
        int[] keptStates = Survivors(strategy.States, states);
        int[] keptGoals = Survivors(strategy.Goals, goals);
        var numberOf = keptStates.Index().ToDictionary(kept => states[kept.Item], kept => kept.Index);

        // A move that was made in a dropped state is no longer chosen anywhere.
        return new Strategy(
            [.. keptStates.Select(state => states[state])],
            [.. keptGoals.Select(goal => goals[goal])],
            Array.ConvertAll(strategy.Moves, move => move.Renumber(state => numberOf[states[state]])),
            [.. keptGoals.SelectMany(goal => keptStates.Select(state => strategy.Choices[goal * states.Length + state]))]);
    }
}
