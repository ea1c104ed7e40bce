package dev.engineruntime.spring.internal.settings;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.EnumerablePropertySource;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Finds out what was typed, where the exact text matters. YAML reads {@code 0755} as 493, {@code 1.10} as 1.1 and
 * {@code on} as true, and Spring takes {@code my_var} and {@code MY_VAR} for one name.
 */
final class AsTyped {

    private static final Pattern PLAIN_SCALAR = Pattern.compile("[\\w.:+-]+");

    private AsTyped() {}

    /** The entry of a map whose name is spelled exactly so. */
    static ConfigurationProperty entry(
            ConfigurationProperty relaxed, ConfigurationPropertyName name, @Nullable Object source) {
        if (source instanceof EnumerablePropertySource<?> raw) {
            String last = name.getLastElement(ConfigurationPropertyName.Form.ORIGINAL);
            for (String key : raw.getPropertyNames()) {
                Object value = key.endsWith("." + last)
                                && ConfigurationPropertyName.adapt(key, '.').equals(name)
                        ? raw.getProperty(key)
                        : null;
                if (value != null) {
                    return new ConfigurationProperty(name, value, PropertySourceOrigin.get(raw, key));
                }
            }
        }
        return relaxed;
    }

    static String text(ConfigurationProperty property, Object value) {
        Origin origin = property.getOrigin() instanceof PropertySourceOrigin wrapped
                ? wrapped.getOrigin()
                : property.getOrigin();
        if (value instanceof CharSequence
                || !(origin instanceof TextResourceOrigin place)
                || place.getResource() == null
                || place.getLocation() == null) {
            return value.toString();
        }

        try (BufferedReader file = Yaml.open(place.getResource().getInputStream())) {
            String line =
                    file.lines().skip(place.getLocation().getLine()).findFirst().orElse("");
            int column = Math.min(place.getLocation().getColumn(), line.codePointCount(0, line.length()));
            Matcher scalar = PLAIN_SCALAR.matcher(line).region(line.offsetByCodePoints(0, column), line.length());
            return scalar.lookingAt() ? scalar.group() : value.toString();
        } catch (IOException | UncheckedIOException unreadable) {
            return value.toString();
        }
    }

    /** A class of its own, since SnakeYAML is optional. Only a YAML file gives values that are not strings. */
    private static final class Yaml {

        static BufferedReader open(InputStream bytes) {
            return new BufferedReader(new UnicodeReader(bytes));
        }
    }
}
