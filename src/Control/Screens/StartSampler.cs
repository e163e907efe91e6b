using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>Draws first states from populations, without allocating.</summary>
internal sealed class StartSampler(ImmutableArray<Population> populations, Rng rng)
{
    private readonly Prepared[] prepared = [.. populations.Select(Prepare)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Span<ulong> state)
    {
        Prepared from = prepared[prepared.Length == 1 ? 0 : rng.Below(prepared.Length)];
        for (int w = 0; w < state.Length; w++) state[w] = from.Values[w] | (rng.Next() & from.Free[w]);
        foreach (Lottery group in from.Groups)
        {
            ulong[] choice = group.Choices[rng.Weighted(group.RunningWeights)];
            for (int w = 0; w < state.Length; w++) state[w] |= choice[w];
        }
    }

    private static Prepared Prepare(Population population)
    {
        // A held gene overrides its group. A group with one choice, as most in a file are, needs no draw.
        Pattern space = population.Space;
        NetworkState values = space.Values, free = space.Free;
        var groups = new List<Lottery>();
        foreach (StartGroup group in population.Groups)
        {
            NetworkState Spread(NetworkState choice) =>
                NetworkState.Zero(space.Length).Flip([.. choice.GenesOn().Select(place => group.Genes[place])]).And(space.Free);
            free = free.Without(NetworkState.Zero(space.Length).Flip(group.Genes.AsSpan()));
            double total = 0;
            if (group.Choices is [NetworkState only]) values = values.Or(Spread(only));
            else groups.Add(new([.. group.Choices.Select(choice => Spread(choice).Words.ToArray())], [.. group.Weights.Select(w => total += w)]));
        }
        return new([.. values.Words], [.. free.Words], [.. groups]);
    }

    private sealed record Prepared(ulong[] Values, ulong[] Free, Lottery[] Groups);

    private sealed record Lottery(ulong[][] Choices, double[] RunningWeights);
}
