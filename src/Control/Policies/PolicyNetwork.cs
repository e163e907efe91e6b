using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>The forward pass of a network that was trained on sampled pairs. It needs no libtorch, and is safe to share among threads.</summary>
/// <remarks>It names the switches of a step one after another, in any order, and each choice is added to the context of the next.</remarks>
internal sealed class PolicyNetwork
{
    private readonly float[][] parts;

    /// <param name="core">The problem that it was trained on; see <see cref="CoreProblem"/>.</param>
    /// <param name="hidden">The width of its layers.</param>
    /// <param name="weights">All of its parts, one after another.</param>
    /// <exception cref="InputException">The weights do not fit.</exception>
    public PolicyNetwork(Problem core, int hidden, float[] weights)
    {
        Core = core;
        Shape = PolicyShape.Of(core, hidden);
        int[] sizes = [.. Enum.GetValues<PolicyPart>().Select(Shape.SizeOf).Select(size => size.Rows * size.Columns)];
        if (sizes.Sum() != weights.Length) throw new InputException("The stored weights do not fit the network of this run.");
        parts = [.. sizes.Select((size, part) => weights.AsSpan(sizes[..part].Sum(), size).ToArray())];
    }

    public Problem Core { get; }

    public PolicyShape Shape { get; }

    private float[] this[PolicyPart part] => parts[(int)part];

    /// <summary>What the two layers make of an input, before any switch is chosen.</summary>
    public float[] Context(float[] input)
    {
        float[] first = [.. this[PolicyPart.FirstBias]];
        for (int row = 0; row < input.Length; row++)
            if (input[row] != 0) AddRow(first, this[PolicyPart.First], row, input[row]);
        return AfterRelu(first, PolicyPart.Second, PolicyPart.SecondBias);
    }

    /// <summary>By how many steps the relaxed plan is expected to be too short.</summary>
    public float Correction(float[] context) => AfterRelu(context, PolicyPart.Value, PolicyPart.ValueBias)[0];

    public float[] Logits(float[] input, float[] context)
    {
        float[] logits = AfterRelu(context, PolicyPart.Head, PolicyPart.HeadBias);
        float[] own = this[PolicyPart.OwnGates], shared = this[PolicyPart.SharedGates];
        for (int gate = 0; gate < PolicyShape.Gates; gate++)
        {
            int first = gate * Shape.Genes;
            ReadOnlySpan<float> gated = input.AsSpan(Shape.FirstGatedInput + first, Shape.Genes);
            for (int gene = 0; gene < gated.Length; gene++) logits[gene] += PolicyShape.GateGain * (shared[gate] + own[first + gene]) * gated[gene];
        }
        return logits;
    }

    public float[] WithChoice(float[] context, int choice)
    {
        float[] next = [.. context];
        AddRow(next, this[PolicyPart.Chosen], choice, 1);
        return next;
    }

    private float[] AfterRelu(float[] input, PolicyPart matrix, PolicyPart bias)
    {
        float[] output = [.. this[bias]];
        for (int row = 0; row < input.Length; row++)
            if (input[row] > 0) AddRow(output, this[matrix], row, input[row]);
        return output;
    }

    // Adding whole rows skips the inputs that are 0, and gives the same sums whatever the processor's vector width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(Span<float> sum, float[] matrix, int row, float factor)
    {
        ReadOnlySpan<float> added = matrix.AsSpan(row * sum.Length, sum.Length);
        Span<Vector<float>> wideSum = MemoryMarshal.Cast<float, Vector<float>>(sum);
        ReadOnlySpan<Vector<float>> wideAdded = MemoryMarshal.Cast<float, Vector<float>>(added);
        for (int i = 0; i < wideSum.Length; i++) wideSum[i] += wideAdded[i] * factor;
        for (int i = wideSum.Length * Vector<float>.Count; i < sum.Length; i++) sum[i] += added[i] * factor;
    }
}
