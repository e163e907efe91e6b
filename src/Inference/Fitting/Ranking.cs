namespace PbnStac.Inference.Fitting;

/// <summary>A fitted predictor of one of a gene's rows.</summary>
/// <param name="Parents">Positions of genes, rising.</param>
/// <param name="Predictor">The weights, in the order of the parents.</param>
/// <param name="Cod">On the samples it was fitted to.</param>
/// <param name="TieBreak">Lower wins among equal CODs.</param>
/// <param name="HeldOutErrors">Its errors on the fold that was left out of the fit.</param>
/// <param name="HeldOutConstantErrors">The best constant's errors on that fold.</param>
internal sealed record Candidate(int[] Parents, LinearPredictor Predictor, double Cod, double TieBreak, int HeldOutErrors, int HeldOutConstantErrors);

/// <summary>The best candidates so far that beat a constant, best first. Of equal ones, the earlier stays ahead.</summary>
internal sealed class Ranking(int size)
{
    private readonly List<Candidate> best = [];

    public IReadOnlyList<Candidate> Best => best;

    /// <summary>Whether a candidate with these scores would be kept.</summary>
    public bool Admits(double cod, double tieBreak) => cod > 0 && (best.Count < size || Beats(cod, tieBreak, best[^1]));

    public void Add(Candidate candidate)
    {
        int place = best.FindIndex(other => Beats(candidate.Cod, candidate.TieBreak, other));
        best.Insert(place < 0 ? best.Count : place, candidate);
        if (best.Count > size) best.RemoveAt(size);
    }

    private static bool Beats(double cod, double tieBreak, Candidate other) => cod > other.Cod || (cod == other.Cod && tieBreak < other.TieBreak);
}
