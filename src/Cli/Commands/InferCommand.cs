using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Inference;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class InferCommand
{
    private static readonly Argument<string> Data = new("DATA") { Description = "Expression levels as CSV, TSV, .xls or .xlsx." };
    private static readonly Option<string> Out = new("--out") { Description = "The model file to write.", HelpName = "MODEL", Required = true };
    private static readonly Option<string[]> Genes =
        new("--genes") { Description = "The genes' ids; by default all, if there are at most 100.", HelpName = "ID,ID" };
    private static readonly Option<int> Rules =
        Common.Count<int>("--rules", "The predictors kept for each gene; more than one gives a PBN.", 1, 1000, 1);
    private static readonly Option<string> Preset =
        Common.Choice("--preset", "Applies predictors as fitted, or as the paper's simulator does.", "default", "paper");
    private static readonly Option<string> Sheet = new("--sheet") { Description = "The workbook's sheet.", HelpName = "NAME" };
    private static readonly Option<string> Columns = new("--columns") { Description = "The columns that hold values.", HelpName = "F:AJ" };
    private static readonly Option<string> Rows = new("--rows") { Description = "The rows that hold values.", HelpName = "3:40" };
    private static readonly Option<string> Orientation = new Option<string>("--genes-in") { Description = "Which way the table lies." }
        .AcceptOnlyFromAmong("rows", "columns");
    private static readonly Option<int> HeaderRow = Common.Count<int>("--header-row", "The row of headings; 0 for none.", 0, int.MaxValue);
    private static readonly Option<string> IdColumn =
        new("--id-column") { Description = "The column of gene ids, by heading or letter.", HelpName = "COLUMN" };
    private static readonly Option<string> NameColumn =
        new("--name-column") { Description = "The column that gene names are made from.", HelpName = "COLUMN" };
    private static readonly Option<string> Mark = new Option<string>("--decimal") { Description = "Settles numbers such as 1,234." }
        .AcceptOnlyFromAmong("point", "comma");
    private static readonly Option<string[]> Names = new("--names") { Description = "Names for the model's genes.", HelpName = "ID=NAME,..." };

    public static Command Create() => Invocation.Define(
        "infer", "Builds a Boolean network from expression data.",
        [Data, Out, Genes, Rules, Preset, Sheet, Columns, Rows, Orientation, HeaderRow, IdColumn, NameColumn, Mark, Names, Common.Threads], Run);

    private static int Run(Invocation call)
    {
        string path = call.Get(Out)!;
        OutputPath.Check(call, path);
        var table = ExpressionTable.Read(call.Get(Data), new TableOptions
        {
            Genes = [.. Common.Items(call.Get(Genes))],
            Sheet = call.Get(Sheet),
            Columns = call.Get(Columns),
            Rows = call.Get(Rows),
            GenesIn = call.Get(Orientation) is { } orientation ? Enum.Parse<GenesIn>(orientation, ignoreCase: true) : null,
            HeaderRow = call.Has(HeaderRow) ? call.Get(HeaderRow) : null,
            IdColumn = call.Get(IdColumn),
            NameColumn = call.Get(NameColumn),
            DecimalMark = call.Get(Mark) is { } mark ? Enum.Parse<DecimalMark>(mark, ignoreCase: true) : null,
        });
        var options =
            new InferenceOptions { Rules = call.Get(Rules), AsInPaper = call.Get(Preset) == "paper", Names = NamesOf(call), Threads = call.Threads };
        InferredNetwork result = Activity.Run("Fitting predictors", () => NetworkInference.Infer(table, options, call.Stop));
        Invocation.Warn([.. result.Warnings, .. ModelFile.Save(result.Model, path)]);
        call.Print(() => JsonOf(table.Source, result, path), () => Lines(table.Source, result, path));
        return ExitCode.Done;
    }

    private static Dictionary<string, string> NamesOf(Invocation call)
    {
        var names = new Dictionary<string, string>();
        foreach (string item in Common.Items(call.Get(Names)))
            if (item.Split('=', StringSplitOptions.TrimEntries) is not [string id, string name] || !names.TryAdd(id, name))
                throw new InputException($"--names needs ID=NAME once for each id, not '{item}'.");
        return names;
    }

    private static JsonObject JsonOf(TableSource source, InferredNetwork result, string path) => new()
    {
        ["out"] = path,
        ["sheet"] = source.Sheet,
        ["genes_in"] = source.GenesIn == GenesIn.Rows ? "rows" : "columns",
        ["rows"] = source.Rows,
        ["columns"] = source.Columns,
        ["chance_cod"] = result.ChanceCod,
        ["warnings"] = Json.List(result.Warnings),
        ["genes"] = Json.List(result.Genes.Select(gene => new JsonObject
        {
            ["id"] = gene.Id,
            ["name"] = gene.Name,
            ["rules"] = Json.List(gene.Rules.Select(rule => new JsonObject
            {
                ["parents"] = Json.List(rule.Parents),
                ["cod"] = rule.Cod,
                ["cross_validated_cod"] = rule.CrossValidatedCod,
                ["probability"] = rule.Probability,
            })),
        })),
    };

    private static IEnumerable<string> Lines(TableSource source, InferredNetwork result, string path)
    {
        var nameOf = result.Genes.ToDictionary(gene => gene.Id, gene => gene.Name);
        IEnumerable<string[]> rows = result.Genes.SelectMany(gene => gene.Rules.Select(rule => new[]
        {
            gene.Name, gene.Id, string.Join(", ", rule.Parents.Select(parent => nameOf[parent])), $"{rule.Cod:0.000}",
            Text.Length(rule.CrossValidatedCod), $"{rule.Probability:0.000}",
        }));
        return
        [
            $"Took rows {source.Rows} and columns {source.Columns}{(source.Sheet is null ? "" : $" of the sheet {source.Sheet}")}, "
                + $"with one gene a {(source.GenesIn == GenesIn.Rows ? "row" : "column")} and ids from {source.Ids}.",
            .. Text.Table(rows.Prepend(["gene", "id", "parents", "COD", "cross-validated", "probability"])),
            $"On shuffled data the same search reaches a COD of {result.ChanceCod:0.00}.",
            $"Wrote {path}. Next: pbnstac attractors {Words.Quoted(path)}",
        ];
    }
}
