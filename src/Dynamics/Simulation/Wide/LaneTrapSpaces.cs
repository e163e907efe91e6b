using System.Runtime.CompilerServices;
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
    private readonly WideProgram program;
    private readonly LaneRows free;
    private readonly Transposer transposer;
    private readonly bool[] isStale;

    public LaneTrapSpaces(WideLanes lanes)
    {
        this.lanes = lanes;
        network = lanes.Network;
        program = lanes.Program;
        transposer = new Transposer(network.Size);
        free = new LaneRows(network.Size);
        CanBeOn = new LaneRows(program.FirstHeldRow);
        CanBeOff = new LaneRows(program.FirstHeldRow);
        CanBeOn[network.Size + Circuit.True].Fill(ulong.MaxValue);
        CanBeOff[network.Size + Circuit.False].Fill(ulong.MaxValue);
        isStale = new bool[network.Size];
    }

    public LaneRows CanBeOn { get; }

    public LaneRows CanBeOff { get; }

    /// <summary>Finds a trap space around each lane's state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find()
    {
        int vectors = network.Size * LaneRows.Vectors;
        ref Vector256<ulong> values = ref lanes.Values.Origin, on = ref CanBeOn.Origin, off = ref CanBeOff.Origin, both = ref free.Origin;
        for (int v = 0; v < vectors; v++)
        {
            At(ref on, v) = At(ref values, v);
            At(ref off, v) = ~At(ref values, v);
        }
        if (lanes.VectorsInUse == 1) Close<OneVector>();
        else if (lanes.VectorsInUse == 2) Close<TwoVectors>();
        else Close<FourVectors>();
        for (int v = 0; v < vectors; v++) At(ref both, v) = At(ref on, v) & At(ref off, v);
    }

    /// <summary>Gets the genes that are free in those, for the first lanes and end to end.</summary>
    public void ReadFreeGenes(Span<ulong> freeGenes) => transposer.ToStates(free, freeGenes);

    public bool IsFreeInSomeLane(int gene) => free[gene].ContainsAnyExcept(0UL);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Close<TWidth>() where TWidth : struct, IWidth
    {
        Array.Fill(isStale, true);
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            foreach (int gene in program.RegulatorsFirst)
            {
                if (!isStale[gene]) continue;
                isStale[gene] = false;
                foreach (WideRule rule in program.RulesOf[gene])
                {
                    if (!Widen<TWidth>(gene, rule)) continue;
                    foreach (int child in network.Children[gene]) isStale[child] = true;
                    hasGrown = true;
                }
            }
        }
    }

    /// <summary>Lets the gene take every value that the rule can give. True if that frees it in some lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Widen<TWidth>(int gene, WideRule rule) where TWidth : struct, IWidth
    {
        ref Vector256<ulong> on = ref CanBeOn.Origin;
        ref Vector256<ulong> off = ref CanBeOff.Origin;
        foreach (ref readonly Step gate in rule.Gates.AsSpan())
        {
            ref Vector256<ulong> canHold = ref Operand(ref on, gate.If);
            ref Vector256<ulong> canFail = ref Operand(ref off, gate.If);
            Either<TWidth>(ref Operand(ref on, gate.Result), ref canHold, ref Operand(ref on, gate.Then), ref canFail,
                ref Operand(ref on, gate.Else));
            Either<TWidth>(ref Operand(ref off, gate.Result), ref canHold, ref Operand(ref off, gate.Then), ref canFail,
                ref Operand(ref off, gate.Else));
        }

        ref Vector256<ulong> held = ref Row(ref lanes.Held.Origin, gene);
        Vector256<ulong> added = Add<TWidth>(ref Row(ref on, gene), ref Operand(ref on, rule.Result), ref held)
            | Add<TWidth>(ref Row(ref off, gene), ref Operand(ref off, rule.Result), ref held);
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
