using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using PbnStac.Control.Holds;
using PbnStac.Control.Screens;

namespace PbnStac.Cli.Output;

/// <summary>A screen for scripts. There may be millions of rows, so they are written as they come, one a line.</summary>
internal sealed class ScreenJson(ScreenResult screen)
{
    private const int BytesPerWrite = 1 << 15;

    private readonly string[] readouts = [.. screen.Readouts];

    public void Print()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        buffer.Write("{"u8);
        foreach ((string name, JsonNode? value) in Summary()) Encoding.UTF8.GetBytes($"\n  \"{name}\": {value?.ToJsonString() ?? "null"},", buffer);
        buffer.Write("\n  \"rows\": ["u8);
        bool isFirst = true;
        foreach (ScreenRow row in screen.Rows)
        {
            buffer.Write(isFirst ? "\n    "u8 : ",\n    "u8);
            isFirst = false;
            Write(json, row);
            json.Flush();
            json.Reset();
            if (buffer.WrittenCount >= BytesPerWrite) Drain(buffer);
        }
        buffer.Write("\n  ]\n}\n"u8);
        Drain(buffer);
    }

    private static void Drain(ArrayBufferWriter<byte> buffer)
    {
        Console.Out.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
        buffer.ResetWrittenCount();
    }

    private JsonObject Summary()
    {
        ScreenQuestion question = screen.Question;
        JsonObject ByReadout(Func<Mean, double> figure) =>
            new(readouts.Zip(screen.Untreated.Readouts, (name, mean) => KeyValuePair.Create(name, (JsonNode?)figure(mean))));
        return new()
        {
            ["genes"] = Json.Genes(question.Network),
            ["target"] = question.Network.Format(question.Holds.Target),
            ["perturbation"] = question.Holds.Kind.ToString().ToLowerInvariant(),
            ["minimize"] = question.Options.Minimize?.Trim(),
            ["maximize"] = question.Options.Maximize?.Trim(),
            ["cells"] = question.Options.Cells,
            ["sets"] = screen.SetCount,
            ["sets_done"] = screen.SetsDone,
            ["sets_with_unsettled_cells"] = screen.SetsWithUnsettledCells,
            ["complete"] = screen.IsComplete,
            ["sources_complete"] = question.Holds.HasExactSources,
            ["untreated"] = Json.Of(screen.Untreated.Success),
            ["untreated_readouts"] = ByReadout(mean => mean.Value),
            ["untreated_readout_errors"] = ByReadout(mean => mean.Error),
            ["untreated_oscillating"] = screen.Untreated.Oscillating,
            ["untreated_unsettled"] = screen.Untreated.Unsettled,
        };
    }

    private void Write(Utf8JsonWriter json, ScreenRow row)
    {
        json.WriteStartObject();
        json.WriteStartObject("set"u8);
        foreach (Hold hold in row.Holds) json.WriteNumber(hold.Gene.Id, hold.Level);
        json.WriteEndObject();

        json.WriteStartObject("success"u8);
        json.WriteNumber("estimate"u8, row.Success.Estimate);
        json.WriteNumber("low"u8, row.Success.Low);
        json.WriteNumber("high"u8, row.Success.High);
        json.WriteNumber("runs"u8, row.Success.Runs);
        json.WriteEndObject();

        WriteByReadout(json, "readouts"u8, row.Readouts.Select(mean => mean.Value));
        WriteByReadout(json, "readout_errors"u8, row.Readouts.Select(mean => mean.Error));
        WriteOrNull(json, "synergy"u8, row.Synergy?.Value);
        WriteOrNull(json, "synergy_error"u8, row.Synergy?.Error);
        WriteByReadout(json, "readout_synergies"u8, row.ReadoutSynergies);
        json.WriteNumber("oscillating"u8, row.Oscillating);
        json.WriteNumber("unsettled"u8, row.Unsettled);
        json.WriteBoolean("remeasured"u8, row.IsRemeasured);
        json.WriteNumber("cost"u8, row.Cost);
        json.WriteEndObject();
    }

    private void WriteByReadout(Utf8JsonWriter json, ReadOnlySpan<byte> name, IEnumerable<double> figures)
    {
        json.WriteStartObject(name);
        int readout = 0;
        foreach (double figure in figures) json.WriteNumber(readouts[readout++], figure);
        json.WriteEndObject();
    }

    private static void WriteOrNull(Utf8JsonWriter json, ReadOnlySpan<byte> name, double? figure)
    {
        if (figure is double known) json.WriteNumber(name, known);
        else json.WriteNull(name);
    }
}
