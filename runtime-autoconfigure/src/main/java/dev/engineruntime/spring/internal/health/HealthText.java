package dev.engineruntime.spring.internal.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/** Escapes module ids for health details, because Spring Boot Admin renders those as HTML. */
final class HealthText {

    private HealthText() {}

    static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** A component's name is also a segment of its path, so it is percent-encoded. */
    static String name(String id) {
        // Encode only if needed: this runs for every probe, and the encoder allocates even if nothing changes.
        for (int i = 0; i < id.length(); i++) {
            char character = id.charAt(i);
            if (character > 'z' || !(Character.isLetterOrDigit(character) || character == '-')) {
                return URLEncoder.encode(id, UTF_8);
            }
        }
        return id;
    }

    static @Nullable String id(String name) {
        try {
            return URLDecoder.decode(name, UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return null;
        }
    }
}
