using System.Collections.Immutable;
using System.Diagnostics;
using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>Answers "what share of cells ends in that fate, if I knock out or force this gene, or these two?" for every such set.</summary>
public static class Screen
{
    // The finalists get this many times the cells, though not beyond a number that is ample already.
    private const int FreshCellsPerCell = 4, AmpleCells = 10_000;

    // The share of a time limit that is kept for the finalists.
    private const double ShareForFinalists = 0.2;

    /// <summary>Tries every set of held genes on cells of its own, and ranks the sets.</summary>
    /// <param name="model">The model. For the rates of a MaBoSS model, pass <see cref="LoadedModel.WithRates"/>.</param>
    /// <param name="from">As for <see cref="Controls"/>; null for the file's initial states, with their probabilities, or else any state.</param>
    /// <param name="to">Markers or a pattern that must hold steadily in the end; an id or a state stands for its attractor's steady genes.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="stop">Ends the screen, which then gives the sets that are done.</param>
    /// <exception cref="InputException">A name is unknown, a source matches no attractor, or the question contradicts itself.</exception>
    /// <exception cref="OperationCanceledException">It was stopped, or time ran out, before any set was done.</exception>
    public static ScreenResult Run(LoadedModel model, string? from, string to, ScreenOptions? options = null, CancellationToken stop = default)
    {
        options = Checked(options ?? new ScreenOptions(), model.Network);
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var firstPass = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options.TimeLimit is TimeSpan limit)
        {
            limited.CancelAfter(limit);
            firstPass.CancelAfter((1 - ShareForFinalists) * limit);
        }

        ScreenQuestion question = Ask(model, from, to, options, firstPass.Token);
        using IScreenWorkers workers = options.Workers?.Invoke(question.Setup) ?? new LocalWorkers(question.Setup, options.Threads);
        var pipeline = new JobPipeline(question, workers);
        var ranking = new Ranking(question);
        try
        {
            bool hasAllSets = MeasureAll(question, pipeline, ranking, firstPass.Token);
            if (ranking.IsEmpty) throw new OperationCanceledException(firstPass.Token);
            bool hasFreshFigures = RemeasureFinalists(options, pipeline, ranking, limited.Token);
            return new ScreenResult(question, ranking) { IsComplete = hasAllSets && hasFreshFigures };
        }
        catch
        {
            ranking.Dispose();
            throw;
        }
    }

    private static ScreenOptions Checked(ScreenOptions options, BooleanNetwork network)
    {
        Controls.CheckLimits(network, options.Limits);
        if (options.Cells is < 1 or > ScreenOptions.MostCells)
            throw new InputException($"The cells must number from 1 to {ScreenOptions.MostCells:N0}.");
        if (options is { Minimize: not null, Maximize: not null })
            throw new InputException("Only one readout can rank the sets: minimize or maximize.");
        return options with { Limits = options.Limits.ForEachLevel(network) };
    }

    private static ScreenQuestion Ask(LoadedModel model, string? from, string to, ScreenOptions options, CancellationToken stop)
    {
        BooleanNetwork network = model.Network;
        Selector source = from is null ? Selector.InitialOrAny(model) : Selector.Parse(from, network);
        var listing = new AttractorOptions { Seed = options.Seed, Threads = options.Threads };
        HoldQuestion holds = Controls.Ask(network, source, Selector.Parse(to, network), options.Limits.Perturbation, listing, stop);
        ImmutableArray<StartGroup> groups = from is null ? model.ReadStartGroups() : [];
        return new ScreenQuestion(holds, groups.IsEmpty ? source.Text : "the model's initial states, by their probabilities", groups, options, stop);
    }

    private static bool MeasureAll(ScreenQuestion question, JobPipeline pipeline, Ranking ranking, CancellationToken stop)
    {
        ScreenOptions options = question.Options;
        long all = question.Sets.SimulatedCount * options.Cells, done = 0;
        var clock = Stopwatch.StartNew();
        pipeline.Measure(question.Sets.Simulated(), options.Cells, Rng.Stream(options.Seed, 0), ranking.Add, Advance, stop);
        return done == all;

        void Advance(long cells)
        {
            double share = (done += cells) / (double)all;
            string left = InWords(clock.Elapsed.TotalSeconds * (1 - share) / share);
            options.Progress?.Invoke($"Screening {question.Sets.Count:N0} sets: {100 * share:0}% done, about {left} left", share);
        }
    }

    private static bool RemeasureFinalists(ScreenOptions options, JobPipeline pipeline, Ranking ranking, CancellationToken stop)
    {
        options.Progress?.Invoke("Measuring the best sets afresh", null);
        int cells = Math.Max(options.Cells, Math.Min(FreshCellsPerCell * options.Cells, AmpleCells));
        List<(int[] Set, FateTally Tally)> fresh = [];
        pipeline.Measure(ranking.Finalists(), cells, Rng.Stream(options.Seed, 1), (set, tally) => fresh.Add((set, tally)), _ => { }, stop);
        ranking.Replace(fresh);
        return fresh.Count > 0 && fresh[0].Tally.Cells == cells;
    }

    private static string InWords(double seconds) => seconds switch
    {
        < 100 => $"{Math.Ceiling(seconds)} s",
        < 100 * 60 => $"{seconds / 60:0} min",
        _ => $"{seconds / 3600:0.0} h",
    };
}
