using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>Turns states that lie end to end into a row of lanes for each gene, and back.</summary>
internal sealed class Transposer(int genes)
{
    private readonly LaneRows block = new(64);
    private readonly int width = NetworkState.WordCount(genes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToRows(ReadOnlySpan<ulong> states, LaneRows rows)
    {
        int lanes = states.Length / width;
        Span<ulong> words = block.All;
        for (int w = 0; w < width; w++)
        {
            if (lanes < WideLanes.Count) words.Clear();
            for (int lane = 0; lane < lanes; lane++) words[PlaceOf(lane)] = states[lane * width + w];
            Transpose(lanes);
            words[..WordsOfGenes(w)].CopyTo(rows.All[(w * words.Length)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToStates(LaneRows rows, Span<ulong> states)
    {
        int lanes = states.Length / width;
        Span<ulong> words = block.All;
        for (int w = 0; w < width; w++)
        {
            rows.All.Slice(w * words.Length, WordsOfGenes(w)).CopyTo(words);
            words[WordsOfGenes(w)..].Clear();
            Transpose(lanes);
            for (int lane = 0; lane < lanes; lane++) states[lane * width + w] = words[PlaceOf(lane)];
        }
    }

    private static int PlaceOf(int lane) => (lane & 63) * LaneRows.Words + (lane >> 6);

    private int WordsOfGenes(int stateWord) => Math.Min(64, genes - stateWord * 64) * LaneRows.Words;

    // Each column of words is a 64 by 64 bit matrix, which is transposed by swapping ever smaller blocks.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(int lanes)
    {
        for (int column = 0; column * LaneRows.LanesPerVector < lanes; column++)
        {
            ref Vector256<ulong> first = ref Unsafe.Add(ref block.Origin, column);
            ulong mask = uint.MaxValue;
            for (int step = 32; step > 0; step >>= 1, mask ^= mask << step)
            {
                Vector256<ulong> masks = Vector256.Create(mask);
                for (int row = 0; row < 64; row = (row + step + 1) & ~step)
                {
                    ref Vector256<ulong> upper = ref Unsafe.Add(ref first, row * LaneRows.Vectors);
                    ref Vector256<ulong> lower = ref Unsafe.Add(ref upper, step * LaneRows.Vectors);
                    Vector256<ulong> swapped = ((upper >>> step) ^ lower) & masks;
                    upper ^= swapped << step;
                    lower ^= swapped;
                }
            }
        }
    }
}
