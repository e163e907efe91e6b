using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>The holds that are allowed and can reach a marker, numbered in the model's order. A set of them is a rising array.</summary>
internal sealed class HoldChoices
{
    private readonly Hold[] holds;
    private readonly (int Gene, bool On)[][] values;
    private readonly Pattern none;

    public HoldChoices(HoldQuestion question, Func<Hold, bool> isAllowed)
    {
        BooleanNetwork network = question.Network.Source;
        holds = [.. network.Components
            .Where(gene => gene.Positions.All(position => question.Ignored.Free[position] && network.Held.Free[position]))
            .SelectMany(gene => Enumerable.Range(0, gene.MaxLevel + 1).Select(level => new Hold(gene, level)))
            .Where(isAllowed)];
        values = Array.ConvertAll(holds, hold => hold.Gene.At(hold.Level).ToArray());
        none = Pattern.Any(network.Size);
    }

    public int Count => holds.Length;

    public Hold this[int number] => holds[number];

    /// <summary>The set with one more hold, or null if it holds that gene already.</summary>
    public int[]? With(int[] set, int number)
    {
        if (Array.Exists(set, other => holds[other].Gene == holds[number].Gene)) return null;
        int place = ~Array.BinarySearch(set, number);
        return [.. set.AsSpan(0, place), number, .. set.AsSpan(place)];
    }

    /// <summary>The Boolean genes of a hold, with their values.</summary>
    public (int Gene, bool On)[] ValuesOf(int number) => values[number];

    public Pattern PatternOf(int[] set) => set.SelectMany(ValuesOf).Aggregate(none, (pattern, value) => pattern.With(value.Gene, value.On));
}
