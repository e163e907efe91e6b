using PbnStac.Control.Problems;
using PbnStac.Dynamics.Solving;
using PbnStac.Models;

namespace PbnStac.Control.Heuristics;

/// <summary>Chooses, among the attractors that meet the goal, one near a given state for the search to steer by.</summary>
internal sealed class ReferenceAttractor(CellSimulator simulator)
{
    // How many other differing genes weigh as much as an input, and as an input that may not be flipped.
    private const int InputWeight = 8, ForbiddenInputWeight = 1000;

    // Examples that are brought nearer on each call. More give a nearer one, and less variety between searches.
    private const int ExamplesTried = 4;

    // The nearest example need not be the easiest to reach, so later searches steer by any one this often.
    private const double ChanceOfAnyExample = 0.5;

    private const int JumpsPerGene = 8;

    private readonly Dictionary<NetworkState, NetworkState?> nearestFixedPoints = [];

    private DecisionProcess Mdp => simulator.Mdp;

    private Goal Goal => Mdp.Problem.Question!.Goal;

    /// <param name="state">Where the search starts.</param>
    /// <param name="isLaterSearch">Allows more variety, and the fixed point with the fewest other inputs, which can take a second to find.</param>
    public Pattern Near(NetworkState state, bool isLaterSearch)
    {
        if (Goal.First is not null) return Goal.Pattern;
        Pattern[] known = Mdp.Problem.Question!.TargetExamples;
        if (isLaterSearch && simulator.Rng.Unit() < ChanceOfAnyExample) return BringNearer(simulator.Rng.Pick(known), state);
        List<Pattern> examples = [known.MinBy(example => Distance(example, state))!, .. simulator.Rng.Sample(known, ExamplesTried - 1)];
        if (isLaterSearch && NearestFixedPoint(state) is { } solved) examples.Add(Pattern.Of(solved));
        return examples.Select(example => BringNearer(example, state)).MinBy(example => Distance(example, state))!;
    }

    private int Distance(Pattern example, NetworkState state)
    {
        NetworkState differing = Differences(example, state);
        NetworkState inputs = differing.And(Mdp.Network.Inputs);
        return differing.CountOn() + InputWeight * inputs.CountOn() + ForbiddenInputWeight * inputs.Without(Mdp.Flippable).CountOn();
    }

    private NetworkState Differences(Pattern example, NetworkState state) => state.Xor(example.Values).And(Mdp.Relevant).Without(example.Free);

    /// <summary>Gives the example the state's values, one gene at a time, wherever it still meets the goal after that.</summary>
    private Pattern BringNearer(Pattern example, NetworkState state)
    {
        int[] differing = Differences(example, state).GenesOn();
        foreach (int gene in differing.OrderBy(gene => !Mdp.Network.Inputs[gene]).ThenBy(_ => simulator.Rng.Next()))
        {
            if (example[gene] != !state[gene]) continue;
            simulator.Cell.Load(example.Values.Flip(gene).Words);
            bool isFixed = simulator.Cell.Run(JumpsPerGene * Mdp.Network.Size);
            if (!Goal.Pattern.Contains(simulator.Cell.Words)) continue;

            Pattern end = Pattern.Of(simulator.Cell.State);
            Pattern nearer = isFixed ? end : Mdp.Network.TrapSpaceAround(end);
            if (Goal.Pattern.Contains(nearer) && !Mdp.IsAvoided(nearer) && Distance(nearer, state) < Distance(example, state)) example = nearer;
        }
        return example;
    }

    private NetworkState? NearestFixedPoint(NetworkState state)
    {
        if (nearestFixedPoints.TryGetValue(state, out NetworkState? known)) return known;
        NetworkState inputs = Mdp.Network.Inputs;
        NetworkState all = Pattern.Any(state.Length).Free;
        var ownInputs = new Pattern(state, all.Without(inputs));
        var unchangeable = new Pattern(state, all.Without(inputs.Without(Mdp.Flippable)));
        Pattern? within = Goal.Pattern.Intersect(unchangeable)?.Intersect(Mdp.Problem.Network.Held);
        return nearestFixedPoints[state] = within is null ? null : FixedPointSolver.Nearest(Mdp.Network, within, ownInputs);
    }
}
