using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PbnStac.Dynamics.Logic;
using static PbnStac.Dynamics.Simulation.Wide.Rows;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>The bit-sliced kernel for long runs: up to 1,024 trajectories, each with held genes of its own, that follow the model's clock.</summary>
/// <remarks>
/// <see cref="Lanes"/> skips the genes that are at rest, which pays while few move. Here some lane always oscillates, so nothing is
/// skipped: each draw costs less, serves more lanes, and counts as time. The lanes share their order of updates, as there.
/// </remarks>
internal sealed class WideLanes
{
    public const int Count = 1024;

    // Draws are made this many at a time, so that no mispredicted branch has to wait for one.
    private const int DrawsAhead = 256;

    private readonly Gate[] gates;
    private readonly Rng rng;
    private readonly Transposer transposer;

    public WideLanes(CompiledNetwork network, Rng rng)
    {
        this.rng = rng;
        Network = network;
        gates = network.LaneProgram.Gates;
        transposer = new Transposer(network.Size);
        Lottery = new RuleLottery(network);
        Values = new LaneRows(network.LaneProgram.VectorCount);
        Values[network.Size + Circuit.True].Fill(ulong.MaxValue);
        Held = new LaneRows(network.Size);
    }

    public CompiledNetwork Network { get; }

    public RuleLottery Lottery { get; }

    /// <summary>A row a gene, and then those that a <see cref="LaneProgram"/> needs.</summary>
    public LaneRows Values { get; }

    /// <summary>For each gene, the lanes in which it keeps its value.</summary>
    public LaneRows Held { get; }

    /// <summary>The vectors of each row that hold loaded lanes: 1, 2 or 4. Time is spent on those alone.</summary>
    public int VectorsInUse { get; private set; }

    /// <summary>Puts states that lie end to end into the first lanes, with nothing held.</summary>
    public void Load(ReadOnlySpan<ulong> states)
    {
        VectorsInUse = (states.Length / Network.WordCount) switch
        {
            <= LaneRows.LanesPerVector => 1,
            <= 2 * LaneRows.LanesPerVector => 2,
            _ => LaneRows.Vectors,
        };
        transposer.ToRows(states, Values);
        Held.All.Clear();
    }

    /// <summary>Gets the states of the first lanes, end to end.</summary>
    public void Read(Span<ulong> states) => transposer.ToStates(Values, states);

    /// <summary>Lets the time pass in which each rule is used about once.</summary>
    public void Sweep()
    {
        if (Lottery.DrawsPerSweep == 0) return;

        // Where every update changes the state, a fixed number of them would give only states of one parity.
        Span<int> room = stackalloc int[DrawsAhead];
        for (int left = Lottery.DrawsPerSweep + rng.Below(2); left > 0; left -= DrawsAhead)
        {
            Span<int> drawn = room[..Math.Min(left, DrawsAhead)];
            Lottery.Draw(rng, drawn);
            if (VectorsInUse == 1) Apply<OneVector>(drawn);
            else if (VectorsInUse == 2) Apply<TwoVectors>(drawn);
            else Apply<FourVectors>(drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Apply<TWidth>(ReadOnlySpan<int> drawn) where TWidth : struct, IWidth
    {
        ref Vector256<ulong> values = ref Values.Origin;
        ref Vector256<ulong> holds = ref Held.Origin;
        ref Vector256<ulong> firstScratch = ref Row(ref values, Network.Size + Circuit.FirstParent);
        ref Gate firstGate = ref MemoryMarshal.GetArrayDataReference(gates);
        ref Update updates = ref MemoryMarshal.GetArrayDataReference(Lottery.Updates);
        foreach (int number in drawn)
        {
            ref Update update = ref Unsafe.Add(ref updates, (uint)number);
            ref Gate gate = ref Unsafe.Add(ref firstGate, (uint)update.FirstGate);
            ref Vector256<ulong> scratch = ref firstScratch;
            Vector256<ulong> a, b = default, c = default, d = default;
            for (int left = update.LastGate - update.FirstGate; ; gate = ref Unsafe.Add(ref gate, 1), scratch = ref Row(ref scratch, 1))
            {
                ref Vector256<ulong> condition = ref Operand(ref values, gate.If);
                ref Vector256<ulong> then = ref Operand(ref values, gate.Then);
                ref Vector256<ulong> otherwise = ref Operand(ref values, gate.Else);
                a = Vector256.ConditionalSelect(condition, then, otherwise);
                if (TWidth.Vectors > 1) b = Vector256.ConditionalSelect(At(ref condition, 1), At(ref then, 1), At(ref otherwise, 1));
                if (TWidth.Vectors > 2) c = Vector256.ConditionalSelect(At(ref condition, 2), At(ref then, 2), At(ref otherwise, 2));
                if (TWidth.Vectors > 2) d = Vector256.ConditionalSelect(At(ref condition, 3), At(ref then, 3), At(ref otherwise, 3));
                if (--left < 0) break;
                scratch = a;
                if (TWidth.Vectors > 1) At(ref scratch, 1) = b;
                if (TWidth.Vectors > 2) At(ref scratch, 2) = c;
                if (TWidth.Vectors > 2) At(ref scratch, 3) = d;
            }

            ref Vector256<ulong> gene = ref Row(ref values, update.Gene);
            ref Vector256<ulong> held = ref Row(ref holds, update.Gene);
            gene = Vector256.ConditionalSelect(held, gene, a);
            if (TWidth.Vectors > 1) At(ref gene, 1) = Vector256.ConditionalSelect(At(ref held, 1), At(ref gene, 1), b);
            if (TWidth.Vectors > 2) At(ref gene, 2) = Vector256.ConditionalSelect(At(ref held, 2), At(ref gene, 2), c);
            if (TWidth.Vectors > 2) At(ref gene, 3) = Vector256.ConditionalSelect(At(ref held, 3), At(ref gene, 3), d);
        }
    }
}
