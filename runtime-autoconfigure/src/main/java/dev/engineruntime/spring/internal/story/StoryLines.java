package dev.engineruntime.spring.internal.story;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.text.Json;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/**
 * The stored format: one JSON object a line, which begins with its version and ends with its checksum. A reader finds
 * lines by those two marks, which no JSON string can hold, so even a damaged line break costs no neighbour.
 */
final class StoryLines {

    static final int VERSION = 1;
    static final int MOST_BYTES = 4096;

    private static final String VERSION_FIELD = "engineStory";
    private static final String OPENING = "{\"" + VERSION_FIELD + "\":";
    private static final String CHECKSUM = ",\"crc\":\"";
    private static final int CLOSING_BYTES = CHECKSUM.length() + 8 + "\"}".length();
    private static final int CHARACTERS_PER_ELEMENT = 20;
    private static final JsonFactory JSON = new JsonFactory();

    private StoryLines() {}

    static Json of(String type) {
        return Json.object().put(VERSION_FIELD, VERSION).put("type", type);
    }

    /** Shortens texts and lists until the line fits. One that cannot be made to fit comes back empty. */
    static byte[] encode(Json line) {
        for (int longest = MOST_BYTES; longest >= 32; longest = longest * 3 / 4) {
            StringWriter text = new StringWriter();
            try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), text)) {
                write(json, line.map(), longest);
            }
            String body = text.getBuffer().substring(0, text.getBuffer().length() - 1);
            byte[] bytes = body.getBytes(UTF_8);
            if (bytes.length + CLOSING_BYTES < MOST_BYTES) {
                return (body + closing(bytes, 0, bytes.length) + "\n").getBytes(UTF_8);
            }
        }
        return new byte[0];
    }

    /** The lines that are whole, of any version. */
    static List<StoredFields> decode(byte[] file) {
        // One character a byte, so that positions agree.
        String text = new String(file, ISO_8859_1);
        List<StoredFields> lines = new ArrayList<>();
        for (int from = text.indexOf(OPENING); from >= 0; ) {
            int next = text.indexOf(OPENING, from + 1);
            int length = text.substring(from, next < 0 ? text.length() : next).indexOf(CHECKSUM);
            if (length > 0 && text.startsWith(closing(file, from, length), from + length)) {
                StoredFields line = parse(file, from, length + CLOSING_BYTES);
                if (line != null) {
                    lines.add(line);
                }
            }
            from = next;
        }
        return lines;
    }

    static long versionOf(StoredFields line) {
        return line.number(VERSION_FIELD);
    }

    /** Whether a file with no whole line is what is left of one of this version. */
    static boolean isTorn(byte[] file) {
        String text = new String(file, ISO_8859_1);
        String opening = OPENING + VERSION + ",";
        return opening.startsWith(text) || text.startsWith(opening);
    }

    private static String closing(byte[] bytes, int from, int length) {
        CRC32 checksum = new CRC32();
        checksum.update(bytes, from, length);
        return CHECKSUM + HexFormat.of().toHexDigits((int) checksum.getValue()) + "\"}";
    }

    private static void write(JsonGenerator json, Object value, int longest) {
        if (value instanceof Map<?, ?> fields) {
            json.writeStartObject();
            fields.forEach((name, field) -> write(json.writeName(name.toString()), field, longest));
            json.writeEndObject();
        } else if (value instanceof List<?> list) {
            json.writeStartArray();
            list.stream().limit(longest / CHARACTERS_PER_ELEMENT).forEach(element -> write(json, element, longest));
            json.writeEndArray();
        } else if (value instanceof Boolean flag) {
            json.writeBoolean(flag);
        } else if (value instanceof Number) {
            json.writeNumber(value.toString());
        } else {
            json.writeString(cut(value.toString(), longest));
        }
    }

    private static String cut(String text, int longest) {
        return text.length() <= longest
                ? text
                : text.substring(0, Character.isHighSurrogate(text.charAt(longest - 1)) ? longest - 1 : longest) + "…";
    }

    private static @Nullable StoredFields parse(byte[] file, int from, int length) {
        try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), file, from, length)) {
            json.nextToken();
            return new StoredFields(readObject(json));
        } catch (JacksonException notJson) {
            return null;
        }
    }

    private static Map<String, Object> readObject(JsonParser json) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (String name = json.nextName(); name != null; name = json.nextName()) {
            if (json.nextToken() != JsonToken.VALUE_NULL) {
                fields.put(name, read(json));
            }
        }
        return fields;
    }

    private static Object read(JsonParser json) {
        return switch (json.currentToken()) {
            case START_OBJECT -> readObject(json);
            case START_ARRAY -> {
                List<Object> elements = new ArrayList<>();
                while (json.nextToken() != JsonToken.END_ARRAY) {
                    elements.add(read(json));
                }
                yield elements;
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> json.getNumberValue();
            case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
            default -> json.getString();
        };
    }
}
