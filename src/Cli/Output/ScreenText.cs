using PbnStac.Control.Screens;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>A screen for people.</summary>
internal static class ScreenText
{
    public static IEnumerable<string> Lines(ScreenResult screen)
    {
        var answer = new ScreenAnswer(screen);
        bool hasPairs = screen.Question.Sets.MostGenes > 1;
        yield return $"From: {screen.Question.Source}{ControlsText.SourceCount(screen.Question.Holds)}";
        yield return $"To: {answer.Target}";
        yield return $"{answer.Scope}. {answer.Duration}";
        yield return "";
        yield return answer.Headline();
        yield return $"The best, by {answer.Criterion}{(hasPairs ? ", of the sets in which every gene clearly helps" : "")}:";
        foreach (string line in Table(screen, answer, [screen.Untreated, .. screen.Best])) yield return line;
        if (hasPairs)
        {
            yield return "";
            yield return screen.MostSynergistic.IsEmpty
                ? "No set clearly does better than it does with one gene left out."
                : "The most synergistic, by how much they beat the best set with one of their genes left out:";
            foreach (string line in Table(screen, answer, [.. screen.MostSynergistic])) yield return line;
        }
        yield return "";
        foreach (string line in answer.Estimated().Concat(answer.Proved())) yield return line;
    }

    private static IEnumerable<string> Table(ScreenResult screen, ScreenAnswer answer, ScreenRow[] rows)
    {
        if (rows.Length == 0) return [];
        List<(string Title, Func<ScreenRow, string> Cell)> columns =
        [
            ("hold", ScreenAnswer.NameOf),
            ("success", row => Words.Percent(row.Success.Estimate, row.Success.Runs)),
            ("95% interval", row => Words.Interval(row.Success)),
        ];
        foreach ((int i, string readout) in screen.Readouts.Index()) columns.Add((readout, row => ScreenAnswer.Figure(row.Readouts[i])));
        if (rows.Any(row => row.Synergy is not null)) columns.Add(("synergy", answer.SynergyOf));
        if (!screen.Question.Options.Limits.Costs.IsEmpty) columns.Add(("cost", row => $"{row.Cost:G6}"));
        if (rows.Any(row => row.Unsettled > 0)) columns.Add(("unsettled", row => Words.Percent(row.Unsettled / (double)row.Success.Runs)));
        string[] titles = [.. columns.Select(column => column.Title)];
        return Text.Table(rows.Select(row => columns.Select(column => column.Cell(row)).ToArray()).Prepend(titles));
    }
}
