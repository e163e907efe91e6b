using System.Runtime.CompilerServices;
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
            BitMatrices.Transpose(words, LaneRows.Words, ColumnsOf(lanes));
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
            BitMatrices.Transpose(words, LaneRows.Words, ColumnsOf(lanes));
            BitMatrices.Gather(words, LaneRows.Words, states[w..], width, lanes);
        }
    }

    private static int PlaceOf(int lane) => (lane & 63) * LaneRows.Words + (lane >> 6);

    private int WordsOfGenes(int stateWord) => Math.Min(64, genes - stateWord * 64) * LaneRows.Words;

    private static int ColumnsOf(int lanes) => (lanes + 63) / 64;
}
