using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>Tries a step beside those that are one switch away from it, and judges them by the relaxed plan where they end.</summary>
internal sealed class Neighbourhood(CellSimulator simulator, LaneBatch batch, PolicyAgent agent)
{
    // The planned genes that may join a step. More find rarer gains, and slow every example.
    private const int MostNewcomers = 40;

    // More let fewer gambles pass for sure steps.
    private const int Runs = 3;

    // In steps: values this close count as equal, which covers the costs that only settle ties.
    private const double Tolerance = 0.02;

    private readonly DecisionProcess mdp = simulator.Mdp;
    private readonly Dictionary<(int From, Intervention Step), List<Screened>> known = [];

    /// <summary>The step and its neighbours, as far as they look sure, in the order in which the network likes them.</summary>
    public List<Screened> Around(int rest, Intervention step)
    {
        if (known.TryGetValue((rest, step), out List<Screened>? tried)) return tried;
        IEnumerable<Intervention> candidates = NeighboursOf(step, mdp.RestingStates[rest]).Prepend(step);
        tried = new CandidateScreen(mdp, batch, rest).Run(candidates, Runs, Remaining);
        return known[(rest, step)] = tried.FindAll(candidate => candidate.LooksSure);
    }

    /// <summary>Whether a step of this value shortens the relaxed plan by as much as it costs.</summary>
    public bool PaysOff(int rest, double value) => IsAsGood(value, Remaining(mdp.RestingStates[rest].Witness.Words));

    public bool EndsInFixedPoint(Screened step)
    {
        simulator.Cell.Load(step.Best.Words);
        return simulator.Cell.IsFixed;
    }

    /// <summary>For each switch of a step, the genes that do as well in its place, given the <see cref="Hints.Due"/> genes there.</summary>
    public NetworkState[] SubstitutesIn(int rest, Intervention step, NetworkState due)
    {
        Intervention[] equals = [.. EqualsOf(rest, step)];
        NetworkState SubstitutesOf(int number)
        {
            int[] genes = [.. equals.Where(other => !other.Genes.Contains(number)).SelectMany(other => other.Genes.Except(step.Genes))];
            NetworkState all = NetworkState.Zero(due.Length).Flip(genes);

            // The relaxed plan does not see that a loop which is turned early may fall back.
            return due[mdp.Switches.GeneOf(number)] ? all.And(due) : all;
        }
        return Array.ConvertAll(step.Genes, SubstitutesOf);
    }

    /// <summary>None for a gamble or a detour, whose worth the relaxed plan cannot tell.</summary>
    private IEnumerable<Intervention> EqualsOf(int rest, Intervention step)
    {
        List<Screened> tried = Around(rest, step);
        if (tried is not [Screened own, ..] || !own.Flips.Equals(step) || !PaysOff(rest, own.Value)) return [];
        bool isSteady = EndsInFixedPoint(own);
        return tried.Where(other => other.Flips.Genes.Length == step.Genes.Length && IsAsGood(other.Value, own.Value))
            .Where(other => !isSteady || EndsInFixedPoint(other))
            .Select(other => other.Flips);
    }

    private bool IsAsGood(double value, double other) => value <= other + Tolerance * mdp.TypicalStep;

    private double Remaining(ReadOnlySpan<ulong> state) => mdp.LastStepSlack + agent.Relaxed.Estimate(state);

    /// <summary>The allowed steps with one switch replaced, added or left out.</summary>
    private IEnumerable<Intervention> NeighboursOf(Intervention step, RestingState place)
    {
        Hints hints = agent.HintsFor(place.Witness);
        int[] ranking = agent.Ranking(place.View, hints);
        IEnumerable<int> newcomers = ranking.Intersect(hints.Planned.GenesOn()).Except(step.Genes).Take(MostNewcomers);
        int[][] shorter = [.. Enumerable.Reverse(ranking).Intersect(step.Genes).Select(dropped => step.Genes.Except([dropped]).ToArray())];
        return newcomers.SelectMany(newcomer => shorter.Append(step.Genes).Select(kept => Intervention.Of([.. kept, newcomer])))
            .Concat(shorter.Select(kept => Intervention.Of(kept)))
            .Where(neighbour => mdp.Allows(place.View, neighbour));
    }
}
