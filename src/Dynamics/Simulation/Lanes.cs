using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation;

/// <summary>The bit-sliced kernel: 512 trajectories, one bit each in a vector a gene.</summary>
/// <remarks>
/// All lanes share one random order of updates and of rule choices. Each lane alone follows the exact chain, but lanes
/// are correlated: give each a different job, and repeat the whole batch for independent samples. The runtime splits
/// the vectors on narrower hardware, so results are the same everywhere.
/// </remarks>
internal sealed class Lanes
{
    public const int Count = 512;
    private const int WordsPerVector = Count / 64, TransposeVectors = 64;

    // The updates after which lanes that still move are handed to the one-trajectory kernel: more wastes time on those that oscillate.
    private const long PatienceBase = 400, PatiencePerGene = 40;

    private readonly CompiledNetwork network;
    private readonly LaneProgram program;
    private readonly Rng rng;
    private readonly ulong[] memory;
    private readonly int origin;
    private readonly int[] changeable;
    private readonly ulong[] states;

    // For each gene, the lanes in which it is held.
    private Vector512<ulong>[] held = [];
    private bool hasHolds;

    public Lanes(CompiledNetwork network, Rng rng)
    {
        (this.network, program, this.rng) = (network, network.LaneProgram, rng);

        // Pinned, so that the vectors stay on cache lines. After them come those for transposing, and the worklist:
        // as an array of its own, that would share a cache line with the program that other threads read.
        int forList = (network.Size + 1) * (sizeof(int) + sizeof(byte)) / 64 + 1;
        memory = GC.AllocateArray<ulong>((WorklistOffset + forList + 1) * WordsPerVector, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & 63) / sizeof(ulong);
        Vectors[network.Size + Circuit.True] = Vector512<ulong>.AllBitsSet;
        changeable = [.. Enumerable.Range(0, network.Size).Where(g => !network.Inputs[g])];
        states = new ulong[Count * network.WordCount];
    }

    /// <summary>One vector a gene; lane l is bit l % 64 of element l / 64.</summary>
    public Span<Vector512<ulong>> Genes => Vectors[..network.Size];

    /// <summary>The lanes' states end to end, as of the last <see cref="ReadStates"/>.</summary>
    public ReadOnlySpan<ulong> States => states;

    private int WorklistOffset => program.VectorCount + TransposeVectors;

    private Span<Vector512<ulong>> Vectors => MemoryMarshal.Cast<ulong, Vector512<ulong>>(memory.AsSpan(origin));

    /// <summary>Puts every lane in the same state.</summary>
    public void Fill(ReadOnlySpan<ulong> state)
    {
        Span<Vector512<ulong>> genes = Genes;
        for (int g = 0; g < genes.Length; g++) genes[g] = Vector512.Create(0 - (state[g >> 6] >> g & 1));
    }

    /// <summary>Puts each lane in a random state of the subspace.</summary>
    public void Randomise(Pattern space)
    {
        Fill(space.Values.Words);
        for (int g = 0; g < network.Size; g++)
            if (space.Free[g]) rng.Fill(memory.AsSpan(origin + g * WordsPerVector, WordsPerVector));
        foreach (Component component in network.Source.MultiValued) RandomiseLevel(component, space);
    }

    /// <summary>Gives each lane a uniformly random level, where random bits would leave gaps.</summary>
    private void RandomiseLevel(Component component, Pattern space)
    {
        (int low, int high) = component.RangeIn(space);
        Span<Vector512<ulong>> genes = Genes;
        genes.Slice(component.First, component.MaxLevel).Clear();
        for (int lane = 0; lane < Count; lane++)
            for (int level = low + rng.Below(high - low + 1); level > 0; level--) Flip(genes, lane, component.First + level - 1);
    }

    /// <summary>Flips a gene in one lane of <see cref="Genes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Flip(Span<Vector512<ulong>> genes, int lane, int gene) =>
        Unsafe.Add(ref Unsafe.As<Vector512<ulong>, ulong>(ref genes[gene]), (lane >> 6) & (WordsPerVector - 1)) ^= 1UL << lane;

    /// <summary>Gives a gene a value in one lane, and stops its updates there until <see cref="Release"/>. Set the states first.</summary>
    public void Hold(int lane, int gene, bool on)
    {
        if (held.Length == 0) held = new Vector512<ulong>[network.Size];
        hasHolds = true;
        if (IsSet(Genes, lane, gene) != on) Flip(Genes, lane, gene);
        if (!IsSet(held, lane, gene)) Flip(held, lane, gene);
    }

    /// <summary>Lets every held gene of every lane follow its rules again.</summary>
    public void Release()
    {
        Array.Clear(held);
        hasHolds = false;
    }

    /// <summary>Runs until every lane is at a fixed point (true), or long enough that the rest probably oscillate (false).</summary>
    public bool Settle() => Settle(PatienceBase + PatiencePerGene * changeable.Length);

    public bool Settle(long mostUpdates) => hasHolds ? Settle(mostUpdates, new SomeHeld(held)) : Settle(mostUpdates, default(NoneHeld));

    // Compiled once for each kind of holds, so that a batch without any pays nothing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Settle<THolds>(long mostUpdates, THolds holds) where THolds : struct, IHolds
    {
        // The worklist holds every gene that may be unstable in some lane.
        Span<int> room = MemoryMarshal.Cast<Vector512<ulong>, int>(Vectors[WorklistOffset..]);
        Span<int> worklist = room[..(network.Size + 1)];
        Span<byte> isListed = MemoryMarshal.AsBytes(room[worklist.Length..])[..network.Size];
        changeable.CopyTo(worklist);
        isListed.Fill(1);
        int count = changeable.Length;

        // LaneProgram made every index, so the loop goes without bounds checks.
        ref Vector512<ulong> vectors = ref MemoryMarshal.GetReference(Vectors);
        ref Vector512<ulong> scratch = ref Unsafe.Add(ref vectors, network.Size + Circuit.FirstParent);
        ref int list = ref MemoryMarshal.GetReference(worklist);
        ref byte listed = ref MemoryMarshal.GetReference(isListed);
        ref int children = ref MemoryMarshal.GetArrayDataReference(program.Children);
        ref Gate gates = ref MemoryMarshal.GetArrayDataReference(program.Gates);
        ref LaneProgram.GeneCode codes = ref MemoryMarshal.GetArrayDataReference(program.Genes);

        // Each number is drawn one update ahead, so that no mispredicted branch has to wait for it.
        for (uint draw = (uint)rng.Next(); count > 0 && mostUpdates > 0; mostUpdates--)
        {
            // Drawing among the listed genes is fair to each lane, since they include all that can change in it.
            int place = Rng.Scale(draw, count);
            int gene = Unsafe.Add(ref list, place);
            draw = (uint)rng.Next();
            ref LaneProgram.GeneCode code = ref Unsafe.Add(ref codes, gene);
            bool hasOneRule = code.EndRule - code.FirstRule == 1;
            bool agreed = hasOneRule || ApplyOneOfSeveral(code, gene, holds);
            Vector512<ulong> before = Unsafe.Add(ref vectors, gene);
            Vector512<ulong> after = hasOneRule ? Evaluate(ref gates, code.FirstGate, code.EndGate, ref vectors, ref scratch) : scratch;
            after = holds.Keep(gene, before, after);
            if (agreed)
            {
                Unsafe.Add(ref list, place) = Unsafe.Add(ref list, --count);
                Unsafe.Add(ref listed, gene) = 0;
            }
            if (after == before) continue;

            Unsafe.Add(ref vectors, gene) = after;
            for (int w = code.FirstChild; w < code.EndChild; w++)
            {
                int child = Unsafe.Add(ref children, w);
                Unsafe.Add(ref list, count) = child;
                count += 1 - Unsafe.Add(ref listed, child);
                Unsafe.Add(ref listed, child) = 1;
            }
        }
        return count == 0;
    }

    /// <summary>Makes the lanes' present states available to <see cref="StateOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadStates()
    {
        Span<Vector512<ulong>> block = Vectors.Slice(program.VectorCount, TransposeVectors);
        Span<ulong> words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(block);
        int width = network.WordCount;
        for (int w = 0; w < width; w++)
        {
            int genes = Math.Min(64, network.Size - w * 64);
            Genes.Slice(w * 64, genes).CopyTo(block);
            block[genes..].Clear();
            BitMatrices.Transpose(words, WordsPerVector, WordsPerVector);
            BitMatrices.Gather(words, WordsPerVector, states.AsSpan(w), width, Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> StateOf(int lane)
    {
        int width = states.Length / Count;
        return states.AsSpan(lane * width, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Evaluate(ref Gate gates, int first, int end, ref Vector512<ulong> vectors, ref Vector512<ulong> scratch)
    {
        ref Gate gate = ref Unsafe.Add(ref gates, first);
        for (int left = end - first; ; gate = ref Unsafe.Add(ref gate, 1), scratch = ref Unsafe.Add(ref scratch, 1))
        {
            Vector512<ulong> result = Vector512.ConditionalSelect(
                Unsafe.AddByteOffset(ref vectors, (uint)gate.If), Unsafe.AddByteOffset(ref vectors, (uint)gate.Then),
                Unsafe.AddByteOffset(ref vectors, (uint)gate.Else));
            if (--left == 0) return result;
            scratch = result;
        }
    }

    /// <summary>
    /// Draws a rule and leaves its result in the first scratch vector. True if all rules give that result, so that the gene need not stay listed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ApplyOneOfSeveral<THolds>(in LaneProgram.GeneCode code, int gene, THolds holds) where THolds : struct, IHolds
    {
        ReadOnlySpan<LaneProgram.RuleCode> rules = program.Rules.AsSpan(code.FirstRule..code.EndRule);
        ref Gate gates = ref MemoryMarshal.GetArrayDataReference(program.Gates);
        ref Vector512<ulong> vectors = ref MemoryMarshal.GetReference(Vectors);
        ref Vector512<ulong> scratch = ref Unsafe.Add(ref vectors, network.Size + Circuit.FirstParent);
        double draw = rng.Unit();
        int chosen = 0;
        while (chosen + 1 < rules.Length && draw >= rules[chosen].RunningTotal) chosen++;

        Vector512<ulong> result = Evaluate(ref gates, rules[chosen].FirstGate, rules[chosen].EndGate, ref vectors, ref scratch);
        bool agreed = true;
        for (int rule = 0; agreed && rule < rules.Length; rule++)
        {
            if (rule == chosen) continue;
            Vector512<ulong> other = Evaluate(ref gates, rules[rule].FirstGate, rules[rule].EndGate, ref vectors, ref scratch);
            agreed = holds.Keep(gene, result, other) == result;
        }
        scratch = result;
        return agreed;
    }

    private static bool IsSet(ReadOnlySpan<Vector512<ulong>> genes, int lane, int gene) => (genes[gene][lane >> 6] >> lane & 1) != 0;

    private interface IHolds
    {
        /// <summary><paramref name="before"/> in the lanes that hold the gene, and <paramref name="after"/> in the others.</summary>
        Vector512<ulong> Keep(int gene, Vector512<ulong> before, Vector512<ulong> after);
    }

    private readonly struct NoneHeld : IHolds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<ulong> Keep(int gene, Vector512<ulong> before, Vector512<ulong> after) => after;
    }

    private readonly struct SomeHeld(Vector512<ulong>[] held) : IHolds
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<ulong> Keep(int gene, Vector512<ulong> before, Vector512<ulong> after) =>
            Vector512.ConditionalSelect(held[gene], before, after);
    }
}
