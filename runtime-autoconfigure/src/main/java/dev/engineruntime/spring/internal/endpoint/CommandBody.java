package dev.engineruntime.spring.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.internal.text.Json;
import org.jspecify.annotations.Nullable;
import org.springframework.util.InvalidMimeTypeException;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The verdict on a command's body, made before Actuator reads it: Actuator has no size limit, and takes a request
 * without a content type, which is what a cross-site form could send.
 *
 * @param json the body to pass on if it is accepted, and else the answer
 */
public record CommandBody(int status, String json) {

    public static final int LARGEST = 4096;
    static final int LONGEST_REASON = 256;

    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    /** What can be refused from the headers alone, or {@code null}. */
    public static @Nullable CommandBody refuseUnread(@Nullable String contentType, long length) {
        if (!isJson(contentType)) {
            return refused(415, "not-json", "Send the header Content-Type: application/json.");
        }
        return length > LARGEST ? tooLarge() : null;
    }

    public static CommandBody tooLarge() {
        return refused(413, "body-too-large", "The body is over 4 KiB.");
    }

    public static CommandBody read(byte[] body) {
        if (body.length > LARGEST) {
            return tooLarge();
        }
        try {
            JsonNode root = JSON.readTree(body);
            JsonNode reason = root.path("reason");
            boolean wellFormed =
                    root.isMissingNode() || (root.isObject() && root.size() == (reason.isMissingNode() ? 0 : 1));
            if (wellFormed && (reason.isString() || reason.isNull() || reason.isMissingNode())) {
                return new CommandBody(200, reason.isString() ? JSON.writeValueAsString(root) : "{}");
            }
            return malformed();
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
        return new CommandBody(
                status,
                JSON.writeValueAsString(Json.object()
                        .put("reason", reason)
                        .put("message", message)
                        .map()));
    }
}
