using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PbnStac.Dynamics.Logic;
using static PbnStac.Dynamics.Simulation.Wide.Rows;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>The bit-sliced kernel for long runs: up to 1,024 trajectories, each with held genes of its own, that follow the model's clock.</summary>
/// <remarks>
/// <see cref="Lanes"/> skips the genes that are at rest, which pays while few move, but costs a mispredicted branch or two an update.
/// Here some lane always oscillates, so updates are drawn ahead onto a tape, which then runs without a branch. The lanes share their
/// order of updates, as there.
/// </remarks>
internal sealed class WideLanes
{
    public const int Count = 1024;

    // A longer tape would push the rows out of the processor's cache.
    private const int TapeSteps = 4096;

    private readonly Rng rng;
    private readonly Transposer transposer;
    private readonly int[] tape;
    private readonly int drawsPerTape;

    public WideLanes(CompiledNetwork network, Rng rng)
    {
        this.rng = rng;
        Network = network;
        Program = new WideProgram(network);
        Lottery = new RuleLottery(Program.Updates);
        transposer = new Transposer(network.Size);
        Values = new LaneRows(Program.FirstHeldRow + network.Size);
        Values[network.Size + Circuit.True].Fill(ulong.MaxValue);
        Held = Values.From(Program.FirstHeldRow);

        int longestRule = Program.Updates.Select(update => update.Steps).DefaultIfEmpty(1).Max();
        drawsPerTape = Math.Max(1, TapeSteps / longestRule);
        tape = new int[drawsPerTape * longestRule + RuleLottery.Slack];
    }

    public CompiledNetwork Network { get; }

    public WideProgram Program { get; }

    public RuleLottery Lottery { get; }

    /// <summary>A row a gene, and then the others that a <see cref="WideProgram"/> needs.</summary>
    public LaneRows Values { get; }

    /// <summary>For each gene, the lanes in which it keeps its value.</summary>
    public LaneRows Held { get; }

    /// <summary>The vectors of each row that hold loaded lanes: 1, 2 or 4. Time is spent on those alone.</summary>
    public int VectorsInUse { get; private set; }

    /// <summary>Puts states that lie end to end into the first lanes, with nothing held. The other lanes stand still.</summary>
    public void Load(ReadOnlySpan<ulong> states)
    {
        int used = states.Length / Network.WordCount;
        VectorsInUse = used switch
        {
            <= LaneRows.LanesPerVector => 1,
            <= 2 * LaneRows.LanesPerVector => 2,
            _ => LaneRows.Vectors,
        };
        transposer.ToRows(states, Values);
        Span<ulong> unused = Held[0];
        for (int w = 0; w < unused.Length; w++) unused[w] = used >= 64 * (w + 1) ? 0 : ulong.MaxValue << Math.Max(0, used - 64 * w);
        for (int gene = 1; gene < Network.Size; gene++) unused.CopyTo(Held[gene]);
        if (!Lottery.AdmitsAll) Lottery.Admit(_ => true);
    }

    /// <summary>Gets the states of the first lanes, end to end.</summary>
    public void Read(Span<ulong> states) => transposer.ToStates(Values, states);

    /// <summary>Lets the time pass in which each rule is used about once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep()
    {
        if (Lottery.DrawsPerSweep == 0) return;

        // Where every update changes the state, a fixed number of them would give only states of one parity.
        for (int left = Lottery.DrawsPerSweep + rng.Below(2); left > 0; left -= drawsPerTape)
        {
            ReadOnlySpan<int> steps = tape.AsSpan(0, Lottery.Draw(rng, Math.Min(left, drawsPerTape), tape));
            if (VectorsInUse == 1) Play<OneVector>(steps);
            else if (VectorsInUse == 2) Play<TwoVectors>(steps);
            else Play<FourVectors>(steps);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Play<TWidth>(ReadOnlySpan<int> numbers) where TWidth : struct, IWidth
    {
        ref Vector256<ulong> values = ref Values.Origin;
        ref Step steps = ref MemoryMarshal.GetArrayDataReference(Program.Steps);
        foreach (int number in numbers)
        {
            ref Step step = ref Unsafe.Add(ref steps, (uint)number);
            ref Vector256<ulong> condition = ref Operand(ref values, step.If);
            ref Vector256<ulong> then = ref Operand(ref values, step.Then);
            ref Vector256<ulong> otherwise = ref Operand(ref values, step.Else);
            ref Vector256<ulong> result = ref Operand(ref values, step.Result);
            result = Vector256.ConditionalSelect(condition, then, otherwise);
            if (TWidth.Vectors > 1) At(ref result, 1) = Vector256.ConditionalSelect(At(ref condition, 1), At(ref then, 1), At(ref otherwise, 1));
            if (TWidth.Vectors > 2) At(ref result, 2) = Vector256.ConditionalSelect(At(ref condition, 2), At(ref then, 2), At(ref otherwise, 2));
            if (TWidth.Vectors > 2) At(ref result, 3) = Vector256.ConditionalSelect(At(ref condition, 3), At(ref then, 3), At(ref otherwise, 3));
        }
    }
}
