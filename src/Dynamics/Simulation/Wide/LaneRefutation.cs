using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PbnStac.Models;
using static PbnStac.Dynamics.Simulation.Wide.WideProgram;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>Proves, for all lanes at once, that no attractor in a lane's trap space has the markers steady.</summary>
/// <remarks>
/// Suppose that one had. A gene is steady only if its rules give its value in every state of the attractor, which may make its regulators
/// steady; a gene whose rules give one value there is steady; and so is one whose other value would upset a steady gene. If some gene is
/// left with no value at all, there is no such attractor. This decides most cells that oscillate for ever, which no simulation can.
/// </remarks>
internal sealed class LaneRefutation(WideLanes lanes, LaneTrapSpaces trapSpaces, Pattern target)
{
    private readonly WideProgram program = lanes.Program;
    private readonly LaneProbe probe = new(lanes);
    private readonly int[] markers = target.HeldGenes();
    private readonly bool[] isStale = new bool[lanes.Network.Size];

    // For each gene, the lanes in which its rule alone does not keep it steady, and those in which it regulates such a gene.
    private readonly Vector256<ulong>[] unexplained = new Vector256<ulong>[lanes.Network.Size], suspect = new Vector256<ulong>[lanes.Network.Size];

    // The lanes of the present column that have met a contradiction.
    private Vector256<ulong> contradicted;
    private bool hasNarrowed;

    /// <summary>One row: the lanes for which the proof succeeded.</summary>
    public LaneRows Refuted { get; } = new(1);

    /// <summary>Works on the trap spaces that were last found, and uses them up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        for (int column = 0; column < lanes.VectorsInUse; column++)
        {
            var values = new PossibleValues(trapSpaces.CanBeOn, trapSpaces.CanBeOff, lanes.Held, column);
            contradicted = Vector256<ulong>.Zero;
            Array.Fill(isStale, true);
            foreach (int marker in markers)
            {
                Vector256<ulong> wanted = target.Values[marker] ? Vector256<ulong>.AllBitsSet : Vector256<ulong>.Zero;
                Narrow(values, OffsetOf(marker), wanted, ~wanted);
            }
            do PropagateAll(values);
            while (ProbeSuspects(values));
            Rows.At(ref Refuted.Origin, column) = contradicted;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateAll(PossibleValues values)
    {
        int[] order = program.RegulatorsFirst;
        bool isForwards = false;
        do
        {
            hasNarrowed = false;
            for (int place = 0; place < order.Length; place++)
            {
                int gene = order[isForwards ? place : order.Length - 1 - place];
                if (!isStale[gene]) continue;
                isStale[gene] = false;
                Propagate(values, gene);
            }
            isForwards = !isForwards;
        }
        while (hasNarrowed);
    }

    /// <summary>Makes a gene and its rules agree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate(PossibleValues values, int gene)
    {
        uint own = OffsetOf(gene);
        Vector256<ulong> held = values.Held(own), givesOn = held, givesOff = held;
        foreach (WideRule rule in program.RulesOf[gene])
        {
            values.Evaluate(rule);
            givesOn |= values.On(rule.Result);
            givesOff |= values.Off(rule.Result);
            if (!Narrow(values, rule.Result, values.On(own) | held, values.Off(own) | held)) continue;
            for (int number = rule.Gates.Length - 1; number >= 0; number--) NarrowOperands(values, rule.Gates[number]);
        }
        Narrow(values, own, givesOn, givesOff);
        unexplained[gene] = Vector256.AndNot(givesOn & givesOff, values.Either(own) | held);
    }

    /// <summary>A branch that cannot give the result is never taken; a branch that is always taken must give it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NarrowOperands(PossibleValues values, Step gate)
    {
        Vector256<ulong> on = values.On(gate.Result), off = values.Off(gate.Result);
        Vector256<ulong> thenFits = (on & values.On(gate.Then)) | (off & values.Off(gate.Then));
        Vector256<ulong> elseFits = (on & values.On(gate.Else)) | (off & values.Off(gate.Else));
        Narrow(values, gate.If, thenFits, elseFits);
        Narrow(values, gate.Then, on | values.Off(gate.If), off | values.Off(gate.If));
        Narrow(values, gate.Else, on | values.On(gate.If), off | values.On(gate.If));
    }

    /// <summary>Tries both values of each regulator of an unexplained gene. True if that made one steady.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ProbeSuspects(PossibleValues values)
    {
        Array.Clear(suspect);
        foreach (int gene in program.RegulatorsFirst)
        {
            if (Vector256.AndNot(unexplained[gene], contradicted) == Vector256<ulong>.Zero) continue;
            foreach (int parent in lanes.Network.Parents[gene]) suspect[parent] |= unexplained[gene];
        }
        foreach (int gene in program.RegulatorsFirst)
        {
            Vector256<ulong> open = Vector256.AndNot(suspect[gene] & values.Either(OffsetOf(gene)), contradicted);
            if (open == Vector256<ulong>.Zero) continue;
            Narrow(values, OffsetOf(gene), ~probe.Upsets(values, open, gene, on: true), ~probe.Upsets(values, open, gene, on: false));
        }
        return hasNarrowed;
    }

    /// <summary>Leaves a gene or a gate only the given values. True if that took one away in a lane that was still open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Narrow(PossibleValues values, uint node, Vector256<ulong> mayBeOn, Vector256<ulong> mayBeOff)
    {
        Vector256<ulong> on = values.On(node), off = values.Off(node);
        contradicted |= ~((on & mayBeOn) | (off & mayBeOff));

        // Nothing is taken from a contradicted lane, so the constants stay as they are.
        Vector256<ulong> lostOn = Vector256.AndNot(on, mayBeOn | contradicted), lostOff = Vector256.AndNot(off, mayBeOff | contradicted);
        if ((lostOn | lostOff) == Vector256<ulong>.Zero) return false;
        values.On(node) = on ^ lostOn;
        values.Off(node) = off ^ lostOff;
        if (node / LaneRows.BytesPerRow < isStale.Length) MarkStale((int)(node / LaneRows.BytesPerRow));
        return true;
    }

    private void MarkStale(int gene)
    {
        hasNarrowed = isStale[gene] = true;
        foreach (int child in lanes.Network.Children[gene]) isStale[child] = true;
    }
}
