using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>A gene whose value follows from those of some regulators, whatever the others do.</summary>
/// <param name="Gene">The gene.</param>
/// <param name="IsOn">Its value.</param>
/// <param name="Because">Held genes, or genes of earlier steps; none where its rule is constant.</param>
internal sealed record PropagationStep(int Gene, bool IsOn, int[] Because);

/// <summary>Why held genes work, as far as propagating their values shows it.</summary>
/// <param name="Steps">Only those that lead to a marker, regulators first.</param>
/// <param name="Unexplained">The markers that propagation does not give their value. They rest on feedback, which only the proof covers.</param>
internal sealed record Propagation(List<PropagationStep> Steps, int[] Unexplained)
{
    /// <summary>The path from the held genes, and from the values that the condition and all sources keep, to the markers.</summary>
    public static Propagation Of(HoldQuestion question, Pattern holds)
    {
        CompiledNetwork network = question.Network;
        Pattern common = question.Sources.Select(source => source.States)
            .Aggregate((a, b) => new Pattern(a.Values, a.Free.Or(b.Free).Or(a.Values.Xor(b.Values))));
        var order = new List<int>();
        Pattern result = network.Percolate(network.TrapSpaceAround(common.With(holds), holds), order);
        ILookup<bool, int> byExplained = question.Markers.ToLookup(marker => result[marker] == question.Target[marker]);

        var steps = new List<PropagationStep>();
        new Implicant(network, result.Values, byExplained[true])
            .Unpercolate(result, order, (gene, because) => steps.Add(new PropagationStep(gene, result.Values[gene], because)));
        steps.Reverse();
        return new(steps, [.. byExplained[false]]);
    }
}
