using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PbnStac.Dynamics.Logic;
using static PbnStac.Dynamics.Simulation.Wide.Rows;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary><see cref="CompiledNetwork.TrapSpaceAround"/> for all lanes at once: which genes can never change again?</summary>
/// <remarks>Three-valued logic, with one row for "can be on" and one for "can be off". Genes are freed until no rule frees another.</remarks>
internal sealed class LaneTrapSpaces
{
    private readonly WideLanes lanes;
    private readonly CompiledNetwork network;
    private readonly LaneRows canBeOn, canBeOff, free;
    private readonly Transposer transposer;

    // The rules with regulators first, as far as loops allow, and for each gene the places there of the rules that read it.
    private readonly Update[] updates;
    private readonly int[][] readers;
    private readonly bool[] isStale;

    public LaneTrapSpaces(WideLanes lanes)
    {
        this.lanes = lanes;
        network = lanes.Network;
        transposer = new Transposer(network.Size);
        free = new LaneRows(network.Size);
        canBeOn = new LaneRows(network.LaneProgram.VectorCount);
        canBeOff = new LaneRows(network.LaneProgram.VectorCount);
        canBeOn[network.Size + Circuit.True].Fill(ulong.MaxValue);
        canBeOff[network.Size + Circuit.False].Fill(ulong.MaxValue);

        ILookup<int, Update> byGene = lanes.Lottery.Updates.ToLookup(update => update.Gene);
        updates = [.. Modules.RegulatorsFirst(network).SelectMany(gene => byGene[gene])];
        ILookup<int, int> places = Enumerable.Range(0, updates.Length).ToLookup(place => updates[place].Gene);
        readers = Array.ConvertAll(network.Children, children => children.SelectMany(child => places[child]).ToArray());
        isStale = new bool[updates.Length];
    }

    /// <summary>Gets, for the first lanes and end to end, the genes that are free in a trap space around the lane's state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindFreeGenes(Span<ulong> freeGenes)
    {
        int vectors = network.Size * LaneRows.Vectors;
        for (int v = 0; v < vectors; v++)
        {
            At(ref canBeOn.Origin, v) = At(ref lanes.Values.Origin, v);
            At(ref canBeOff.Origin, v) = ~At(ref lanes.Values.Origin, v);
        }
        if (lanes.VectorsInUse == 1) Close<OneVector>();
        else if (lanes.VectorsInUse == 2) Close<TwoVectors>();
        else Close<FourVectors>();
        for (int v = 0; v < vectors; v++) At(ref free.Origin, v) = At(ref canBeOn.Origin, v) & At(ref canBeOff.Origin, v);
        transposer.ToStates(free, freeGenes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Close<TWidth>() where TWidth : struct, IWidth
    {
        Array.Fill(isStale, true);
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            for (int place = 0; place < updates.Length; place++)
            {
                if (!isStale[place]) continue;
                isStale[place] = false;
                if (!Widen<TWidth>(updates[place])) continue;
                foreach (int reader in readers[updates[place].Gene]) isStale[reader] = true;
                hasGrown = true;
            }
        }
    }

    /// <summary>Lets the gene take every value that the rule can give. True if that frees it in some lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Widen<TWidth>(in Update update) where TWidth : struct, IWidth
    {
        ref Vector256<ulong> on = ref canBeOn.Origin;
        ref Vector256<ulong> off = ref canBeOff.Origin;
        ref Gate gates = ref MemoryMarshal.GetArrayDataReference(network.LaneProgram.Gates);
        int result = network.Size + Circuit.FirstParent - 1;
        for (int number = update.FirstGate; number <= update.LastGate; number++)
        {
            Gate gate = Unsafe.Add(ref gates, number);
            ref Vector256<ulong> canHold = ref Operand(ref on, gate.If);
            ref Vector256<ulong> canFail = ref Operand(ref off, gate.If);
            result++;
            Either<TWidth>(ref Row(ref on, result), ref canHold, ref Operand(ref on, gate.Then), ref canFail, ref Operand(ref on, gate.Else));
            Either<TWidth>(ref Row(ref off, result), ref canHold, ref Operand(ref off, gate.Then), ref canFail, ref Operand(ref off, gate.Else));
        }

        ref Vector256<ulong> held = ref Row(ref lanes.Held.Origin, update.Gene);
        Vector256<ulong> added = Add<TWidth>(ref Row(ref on, update.Gene), ref Row(ref on, result), ref held)
            | Add<TWidth>(ref Row(ref off, update.Gene), ref Row(ref off, result), ref held);
        return added != Vector256<ulong>.Zero;
    }

    /// <summary>The result is (a AND b) OR (c AND d).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Either<TWidth>(
        ref Vector256<ulong> result, ref Vector256<ulong> a, ref Vector256<ulong> b, ref Vector256<ulong> c, ref Vector256<ulong> d)
        where TWidth : struct, IWidth
    {
        result = (a & b) | (c & d);
        if (TWidth.Vectors > 1) At(ref result, 1) = (At(ref a, 1) & At(ref b, 1)) | (At(ref c, 1) & At(ref d, 1));
        if (TWidth.Vectors > 2) At(ref result, 2) = (At(ref a, 2) & At(ref b, 2)) | (At(ref c, 2) & At(ref d, 2));
        if (TWidth.Vectors > 2) At(ref result, 3) = (At(ref a, 3) & At(ref b, 3)) | (At(ref c, 3) & At(ref d, 3));
    }

    /// <summary>Sets the lanes of <paramref name="more"/> that are not held. The result is 0 if all were set already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Add<TWidth>(ref Vector256<ulong> row, ref Vector256<ulong> more, ref Vector256<ulong> held)
        where TWidth : struct, IWidth
    {
        Vector256<ulong> added = Add(ref row, more, held);
        if (TWidth.Vectors > 1) added |= Add(ref At(ref row, 1), At(ref more, 1), At(ref held, 1));
        if (TWidth.Vectors > 2) added |= Add(ref At(ref row, 2), At(ref more, 2), At(ref held, 2));
        if (TWidth.Vectors > 2) added |= Add(ref At(ref row, 3), At(ref more, 3), At(ref held, 3));
        return added;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Add(ref Vector256<ulong> vector, Vector256<ulong> more, Vector256<ulong> held)
    {
        Vector256<ulong> added = Vector256.AndNot(more, vector | held);
        vector |= added;
        return added;
    }
}
