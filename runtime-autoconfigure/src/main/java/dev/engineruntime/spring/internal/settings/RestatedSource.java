package dev.engineruntime.spring.internal.settings;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;

/** One property source's engine keys, in the form that the binder takes. */
final class RestatedSource implements IterableConfigurationPropertySource {

    private final Map<ConfigurationPropertyName, ConfigurationProperty> properties = new LinkedHashMap<>();
    private final Set<ConfigurationPropertyName> ancestors = new HashSet<>();

    void put(ConfigurationPropertyName name, Object value, ConfigurationProperty written) {
        properties.put(name, new ConfigurationProperty(name, value, written.getOrigin()));
        for (ConfigurationPropertyName above = name.getParent(); !above.isEmpty(); above = above.getParent()) {
            ancestors.add(above);
        }
    }

    @Override
    public @Nullable ConfigurationProperty getConfigurationProperty(ConfigurationPropertyName name) {
        return properties.get(name);
    }

    @Override
    public Stream<ConfigurationPropertyName> stream() {
        return properties.keySet().stream();
    }

    @Override
    public ConfigurationPropertyState containsDescendantOf(ConfigurationPropertyName name) {
        return ancestors.contains(name) ? ConfigurationPropertyState.PRESENT : ConfigurationPropertyState.ABSENT;
    }
}
