using PbnStac.Dynamics.Simulation;

namespace PbnStac.Learner;

/// <summary>The most recent transitions of all simulators.</summary>
internal sealed class ReplayBuffer(int genes, int branches, int capacity)
{
    // On models with thousands of genes the capacity gives way to this bound, about 250 MB.
    private const int MostWords = 1 << 25;

    private readonly Experience ring = Experience.Empty(genes, branches, Math.Min(capacity, MostWords / (6 * ((genes + 63) / 64))));

    public long Inserted { get; private set; }

    public long Sampled { get; private set; }

    public int Count => (int)Math.Min(Inserted, ring.Rewards.Length);

    public void Add(Experience batch)
    {
        for (int row = 0; row < batch.Rewards.Length; row++) batch.CopyRow(row, ring, (int)(Inserted++ % ring.Rewards.Length));
    }

    /// <summary>Rows drawn uniformly with replacement; none until there are <paramref name="warmUp"/> to draw from.</summary>
    public Experience Sample(int rows, int warmUp, ulong seed)
    {
        var rng = new Rng(seed);
        var sample = Experience.Empty(genes, branches, Count < Math.Clamp(warmUp, 1, ring.Rewards.Length) ? 0 : rows);
        for (int row = 0; row < sample.Rewards.Length; row++) ring.CopyRow(rng.Below(Count), sample, row);
        Sampled += sample.Rewards.Length;
        return sample;
    }
}
