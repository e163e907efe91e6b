using PbnStac.Dynamics.Simulation;

namespace PbnStac.Learner;

/// <summary>The most recent transitions of all simulators.</summary>
/// <remarks>Where fewer than <c>terminalShare</c> of them ended an episode, those are drawn more often, so as to make up that share.</remarks>
internal sealed class ReplayBuffer(int genes, int branches, int capacity, double terminalShare = 0, int sets = 0)
{
    // About 250 MB. On models with thousands of genes the capacity gives way to it, which trades variety of experience for memory.
    private const int MostWords = 1 << 25;

    private readonly Experience ring = Experience.Empty(genes, branches, Math.Min(capacity, MostWords / Experience.WordsPerRow(genes, sets)), sets);

    public long Inserted { get; private set; }

    public long Sampled { get; private set; }

    public int Count => (int)Math.Min(Inserted, ring.Count);

    public void Add(Experience batch)
    {
        for (int row = 0; row < batch.Count; row++) batch.CopyRow(row, ring, (int)(Inserted++ % ring.Count));
    }

    /// <summary>Rows drawn with replacement; none until there are <paramref name="warmUp"/> to draw from.</summary>
    public Experience Sample(int rows, int warmUp, ulong seed)
    {
        if (Count < Math.Clamp(warmUp, 1, ring.Count)) return Experience.Empty(genes, branches, rows: 0, sets);
        var rng = new Rng(seed);
        var sample = Experience.Empty(genes, branches, rows, sets);
        int[] terminal = terminalShare > 0 ? [.. Enumerable.Range(0, Count).Where(row => ring.Discounts[row] == 0)] : [];
        double extra = ExtraShare(terminal.Length);
        for (int row = 0; row < rows; row++) ring.CopyRow(extra > 0 && rng.Unit() < extra ? rng.Pick(terminal) : rng.Below(Count), sample, row);
        Sampled += rows;
        return sample;
    }

    // It flatters lucky steps, but falls to 0 as the agent learns to arrive.
    private double ExtraShare(int terminal)
    {
        double share = terminal / (double)Count;
        return terminal > 0 && share < terminalShare ? (terminalShare - share) / (1 - share) : 0;
    }
}
