using System.Text.Json;
using System.Text.Json.Serialization;

namespace PbnStac.Storage.Formats;

/// <summary>How one working type is stored: as which type, and the way there and back.</summary>
internal sealed record Mapping(Type Working, Type Stored, JsonConverter Converter)
{
    public static Mapping Of<T, TStored>(Func<T, TStored> store, Func<TStored, T> restore) =>
        new(typeof(T), typeof(TStored), new Via<T, TStored>(store, restore));

    /// <summary>Stores an enum's values by the given names, which are read in any case.</summary>
    public static Mapping OfNames<T>(params (T Value, string Name)[] names)
        where T : struct, Enum
    {
        Dictionary<T, string> nameOf = names.ToDictionary();
        Dictionary<string, T> valueOf = names.ToDictionary(pair => pair.Name, pair => pair.Value, StringComparer.OrdinalIgnoreCase);
        return Of<T, string>(
            value => nameOf[value],
            name => valueOf.TryGetValue(name, out T value) ? value : throw new FormatException($"'{name}' is not a known name."));
    }

    // It calls the stored type's converter itself, since JsonSerializer would scan a nested value again at each depth.
    private sealed class Via<T, TStored>(Func<T, TStored> store, Func<TStored, T> restore) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return restore(Inner(options).Read(ref reader, typeof(TStored), options) ?? throw new JsonException());
            }
            catch (Exception malformed) when (malformed is FormatException or ArgumentException)
            {
                throw new JsonException(malformed.Message, malformed);
            }
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            Inner(options).Write(writer, store(value), options);

        private static JsonConverter<TStored> Inner(JsonSerializerOptions options) => (JsonConverter<TStored>)options.GetConverter(typeof(TStored));
    }
}
