using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>The training curves, thinned out as a run grows long.</summary>
internal sealed class TrainingHistory(IEnumerable<HistoryPoint> earlier)
{
    // More gives a long run finer curves, and makes every checkpoint larger.
    private const int MostPoints = 2000;

    private List<HistoryPoint> points = [.. earlier];

    public IReadOnlyList<HistoryPoint> Points => points;

    public void Add(HistoryPoint point)
    {
        if (points.Count >= MostPoints) points = [.. points.Where((_, i) => i % 2 == 0 || ShowsBoost(i))];
        points.Add(point);
    }

    private bool ShowsBoost(int index) => points[index].Boosts > points[index - 1].Boosts;
}
