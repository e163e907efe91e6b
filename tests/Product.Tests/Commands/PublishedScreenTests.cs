using System.Globalization;
using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

/// <summary>Screens of published models, against MaBoSS and against the lab.</summary>
public sealed class PublishedScreenTests
{
    // The rows that are compared are measured afresh, on four times the cells.
    private const int Cells = 10_000;

    [Fact]
    public async Task With_rates_and_initial_states_the_readouts_are_those_of_MaBoSS()
    {
        foreach (Dictionary<string, string> known in Repository.SharedTable("models/rates/expected.tsv"))
        {
            Dictionary<string, double> shares = known["share_on_in_the_long_run"].Split(',').Select(share => share.Split('='))
                .ToDictionary(share => share[0], share => double.Parse(share[1], CultureInfo.InvariantCulture));
            string marker = $"{shares.Keys.First()}=1", held = known["held"];
            Ran ran = await Tool.RunAsync("screen", Repository.Shared($"models/rates/{known["file"]}"), "--rates", "--to", marker,
                "--allow", held == "" ? marker : held, "--readout", string.Join(',', shares.Keys), "--cells", $"{Cells / 4}", "--json");

            JsonNode readouts = held == "" ? ran.Json.At("untreated_readouts") : ran.Json.At("rows", "0", "readouts");
            double noise = Math.Sqrt(0.25 / Cells + 0.25 / int.Parse(known["cells"], CultureInfo.InvariantCulture));
            Assert.All(shares, share => Assert.Equal(share.Value, readouts.Number(share.Key), tolerance: 3 * noise));
            Assert.DoesNotContain("rates are dropped", ran.Error, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task The_pairs_that_Flobak_confirmed_are_among_the_five_most_synergistic()
    {
        JsonNode result = (await Tool.RunAsync("screen", Repository.Shared("models/published/148-ags-cell-fate-decision.zginml"),
            "--from", "Prosurvival=3,Antisurvival=0", "--to", "Prosurvival=0", "--minimize", "Prosurvival-Antisurvival",
            "--only", "off", "--allow", "PI3K,MEK,GSK3,p38alpha,betacatenin,AKT,TAK1", "--cells", "250", "--json")).Json;

        string[] pairs = [.. result.Items("rows").Where(row => row["synergy"] is not null).OrderByDescending(row => row.Number("synergy"))
            .Select(row => string.Join('+', row["set"]!.AsObject().Select(hold => hold.Key).Order(StringComparer.Ordinal)))];
        Assert.Equal(21, pairs.Length);
        Assert.Subset(pairs[..5].ToHashSet(), new HashSet<string> { "MEK+PI3K", "AKT+MEK", "PI3K+TAK1", "AKT+TAK1" });
    }
}
