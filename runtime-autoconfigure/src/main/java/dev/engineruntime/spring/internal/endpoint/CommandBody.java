package dev.engineruntime.spring.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.StringWriter;
import org.jspecify.annotations.Nullable;
import org.springframework.util.InvalidMimeTypeException;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/**
 * The verdict on a command's body, made before Actuator reads it: Actuator has no size limit, and takes a request
 * without a content type, which is what a cross-site form could send.
 *
 * @param json the body to pass on if it is accepted, and else the answer
 */
public record CommandBody(int status, String json) {

    public static final int LARGEST = 4096;
    static final int LONGEST_REASON = 256;

    private static final JsonFactory JSON = new JsonFactory();

    /** What can be refused from the headers alone, or {@code null}. */
    public static @Nullable CommandBody refuseUnread(@Nullable String contentType, long length) {
        if (!isJson(contentType)) {
            return refused(415, "not-json", "Send the header Content-Type: application/json.");
        }
        return length > LARGEST ? tooLarge() : null;
    }

    public static CommandBody crossSite() {
        return refused(403, "cross-site", "To allow another site, set management.endpoints.web.cors.allowed-origins.");
    }

    public static CommandBody tooLarge() {
        return refused(413, "body-too-large", "The body is over 4 KiB.");
    }

    public static CommandBody read(byte[] body) {
        if (body.length > LARGEST) {
            return tooLarge();
        }
        try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), body)) {
            JsonToken first = json.nextToken();
            if (first == null) {
                return new CommandBody(200, "{}");
            }
            if (first != JsonToken.START_OBJECT) {
                return malformed();
            }
            String accepted = "{}";
            if ("reason".equals(json.nextName())) {
                if (json.nextToken() == JsonToken.VALUE_STRING) {
                    accepted = "{\"reason\":" + quoted(json.getString()) + "}";
                } else if (!json.hasToken(JsonToken.VALUE_NULL)) {
                    return malformed();
                }
                json.nextToken();
            }
            return json.hasToken(JsonToken.END_OBJECT) && json.nextToken() == null
                    ? new CommandBody(200, accepted)
                    : malformed();
        } catch (JacksonException notJson) {
            return malformed();
        }
    }

    public boolean accepted() {
        return status == 200;
    }

    public byte[] bytes() {
        return json.getBytes(UTF_8);
    }

    private static boolean isJson(@Nullable String contentType) {
        try {
            MimeType type = MimeTypeUtils.parseMimeType(requireNonNullElse(contentType, ""));
            return type.getType().equals("application")
                    && (type.getSubtype().equals("json") || "json".equals(type.getSubtypeSuffix()));
        } catch (InvalidMimeTypeException invalid) {
            return false;
        }
    }

    private static CommandBody malformed() {
        return refused(400, "malformed-body", "The body must be {} or {\"reason\": \"...\"}.");
    }

    private static CommandBody refused(int status, String reason, String message) {
        return new CommandBody(status, "{\"reason\":" + quoted(reason) + ",\"message\":" + quoted(message) + "}");
    }

    private static String quoted(String text) {
        StringWriter written = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), written)) {
            json.writeString(text);
        }
        return written.toString();
    }
}
