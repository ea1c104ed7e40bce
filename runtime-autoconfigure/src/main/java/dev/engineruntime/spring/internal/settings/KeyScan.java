package dev.engineruntime.spring.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.spring.internal.settings.KeySchema.KnownKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.env.RandomValuePropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Reads each property source once, and restates its {@code engine.*} keys in one spelling, with typed values. */
final class KeyScan {

    final List<ConfigurationPropertySource> sources = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
    final Origins origins = new Origins();
    final Set<String> groups = new LinkedHashSet<>();

    /** The second word of each key that is set, such as {@code defaults}. */
    final Set<String> blocks = new HashSet<>();

    private final PlaceholdersResolver placeholders;
    private final Map<String, String> spellings = new HashMap<>();

    KeyScan(ConfigurableEnvironment environment) {
        this.placeholders = new PropertySourcesPlaceholdersResolver(environment);
        List<List<Written>> found = new ArrayList<>();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource iterable) {
                found.add(read(source, iterable));
                warnings.addAll(PastedBlanks.warningsAbout(source.getUnderlyingSource()));
            } else if (source.getUnderlyingSource() instanceof PropertySource<?> lookup
                    && !(lookup instanceof RandomValuePropertySource)) {
                // This source cannot list its keys, so it is asked for each known key that has no id in it.
                found.add(read(
                        source,
                        KeySchema.allKeys().stream()
                                .filter(key -> !key.contains(KeySchema.ID))
                                .map(ConfigurationPropertyName::of)
                                .toList()));
            }
        }
        // Environment variables lose case and dashes, so a file's spelling of an id is the better one.
        found.stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparing(Written::fromEnvironment))
                .forEach(written -> respelled(written.key()));
        for (List<Written> source : found) {
            RestatedSource restated = new RestatedSource();
            source.forEach(written -> restate(written, restated));
            sources.add(restated);
        }
    }

    private List<Written> read(ConfigurationPropertySource source, Iterable<ConfigurationPropertyName> names) {
        Object underlying = source.getUnderlyingSource();
        boolean fromEnvironment = underlying instanceof SystemEnvironmentPropertySource;
        boolean shared = fromEnvironment
                || (underlying instanceof PropertySource<?> named
                        && named.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME));
        List<Written> found = new ArrayList<>();
        for (ConfigurationPropertyName name : names) {
            boolean ours = name.getNumberOfElements() > 1
                    && name.getElement(0, ConfigurationPropertyName.Form.UNIFORM)
                            .equals("engine");
            ConfigurationProperty property = ours ? source.getConfigurationProperty(name) : null;
            if (property == null) {
                continue;
            }
            List<String> words = IntStream.range(1, name.getNumberOfElements())
                    .mapToObj(i -> name.getElement(i, ConfigurationPropertyName.Form.ORIGINAL))
                    .toList();
            KnownKey key = KeySchema.find(words, fromEnvironment);
            if (key != null
                    && (!key.isBlock() || Values.trimmed(property.getValue()).isEmpty())) {
                boolean named = key.pattern().endsWith(".environment") && !fromEnvironment;
                found.add(new Written(
                        key, named ? AsTyped.entry(property, name, underlying) : property, fromEnvironment));
            } else if (!(underlying instanceof SystemEnvironmentPropertySource variables
                    && ServiceVariables.include(words, variables))) {
                unknown(words, property, fromEnvironment, shared);
            }
        }
        return found;
    }

    // Other programs write to the environment too: a link to a container named engine-web sets ENGINE_WEB_NAME.
    private void unknown(
            List<String> words, ConfigurationProperty property, boolean fromEnvironment, boolean onlyWarn) {
        String block = KeySchema.blockOf(words, fromEnvironment);
        InvalidSetting found =
                block == null ? UnknownKeys.besideBlock(words, fromEnvironment) : UnknownKeys.inBlock(block, words);
        if (found == null) {
            return;
        }
        Origin origin = property.getOrigin();
        String typed = origin instanceof PropertySourceOrigin raw ? raw.getPropertyName() : "";
        String misread = block == null ? null : PastedBlanks.afterColon(typed + " " + property.getValue());
        InvalidSetting explained = misread == null ? found : new InvalidSetting(found.key(), misread, PastedBlanks.FIX);
        InvalidSetting unknown = explained.at(found.key(), Origins.describe(property));
        // Applications may have had keys of their own under engine.watch before the engine did.
        if (block != null && !onlyWarn && !block.equals("engine.watch")) {
            throw unknown;
        }
        warnings.add(String.valueOf(unknown.getMessage()));
    }

    private KnownKey respelled(KnownKey key) {
        String id = key.id();
        if (id == null) {
            return key;
        }
        boolean group = key.pattern().startsWith("engine.groups.");
        String spelling = spellings.computeIfAbsent(group + Spelling.relaxed(id), unused -> id);
        if (group) {
            groups.add(spelling);
        }
        return key.withId(spelling);
    }

    private void restate(Written written, RestatedSource restated) {
        KnownKey key = respelled(written.key());
        ConfigurationProperty property = written.property();
        if (key.isBlock()) {
            return;
        }
        blocks.add(key.pattern().split("\\.", -1)[1]);
        Object value = requireNonNull(placeholders.resolvePlaceholders(property.getValue()));
        String text = Values.trimmed(value);
        boolean unset = text.isEmpty()
                && key.element().isEmpty()
                && key.type() != List.class
                && !key.pattern().endsWith("base-path");
        boolean overridden = !origins.note(key.display() + key.element(), property);
        if (unset || (overridden && key.element().isEmpty() && key.type() != List.class)) {
            return;
        }
        try {
            if (key.type() == List.class) {
                restated.put(key.bindable(), value instanceof Collection<?> ? value : text, property);
            } else if (isVerbatim(key)) {
                restated.put(key.bindable(), AsTyped.text(property, value), property);
            } else if (key.type() == String.class) {
                restated.put(key.bindable(), Values.trimmed(AsTyped.text(property, value)), property);
            } else {
                restated.put(key.bindable(), Values.convert(key.display(), text, key.type()), property);
            }
        } catch (InvalidSetting invalid) {
            throw invalid.at(invalid.key(), Origins.describe(property));
        }
    }

    private static boolean isVerbatim(KnownKey key) {
        return key.pattern().contains(".process.") && !key.element().isEmpty();
    }

    private record Written(KnownKey key, ConfigurationProperty property, boolean fromEnvironment) {}
}
