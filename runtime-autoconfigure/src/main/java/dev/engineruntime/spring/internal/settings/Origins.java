package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Spelling;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationProperty;

/** Where each key was set, to add to errors that are found after binding. */
final class Origins {

    private static final Pattern MODULE = Pattern.compile("^engine\\.modules\\.[^.]+");

    private final Map<String, Place> places = new HashMap<>();

    static String describe(ConfigurationProperty property) {
        return String.valueOf(property.getOrigin());
    }

    /** Says whether this is the first, and so the effective, setting of the key. */
    boolean note(String key, ConfigurationProperty property) {
        return places.putIfAbsent(Spelling.relaxed(key), new Place(key, property)) == null;
    }

    InvalidSetting locate(InvalidSetting invalid) {
        if (invalid.origin() != null) {
            return invalid;
        }
        String own = invalid.key();
        String inherited = MODULE.matcher(own).replaceFirst("engine.defaults");
        return Stream.of(own, own + "[0]", inherited, inherited + "[0]")
                .map(key -> places.get(Spelling.relaxed(key)))
                .filter(Objects::nonNull)
                .findFirst()
                .map(place -> invalid.at(place.key().replace("[0]", ""), describe(place.property())))
                .orElse(invalid);
    }

    private record Place(String key, ConfigurationProperty property) {}
}
