package dev.engineruntime.spring.internal.work.streams;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.Singletons;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** Finds the Kafka Streams clients that Spring manages, which includes those of Cloud Stream's binder. */
public final class StreamsClients implements BackgroundWork.Source {

    private final boolean needed;
    private final Singletons<StreamsBuilderFactoryBean> factories;
    private Map<StreamsBuilderFactoryBean, StreamsClient> known = Map.of();

    public StreamsClients(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        needed = settings.mayNeed(StreamsClient.KIND);
        factories = new Singletons<>(beans, StreamsBuilderFactoryBean.class);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Map<StreamsBuilderFactoryBean, StreamsClient> present = new LinkedHashMap<>();
        factories.get().forEach((name, factory) -> {
            StreamsClient client = known.get(factory);
            present.put(
                    factory,
                    client != null ? client : new StreamsClient(BeanFactoryUtils.transformedBeanName(name), factory));
        });
        known = present;
        present.values().forEach(StreamsClient::hook);
        return List.copyOf(present.values());
    }
}
