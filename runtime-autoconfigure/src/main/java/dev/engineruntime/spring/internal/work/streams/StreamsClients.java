package dev.engineruntime.spring.internal.work.streams;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.ContainerSource;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** Finds the Kafka Streams clients that Spring manages, which includes those of Cloud Stream's binder. */
public final class StreamsClients extends ContainerSource<StreamsBuilderFactoryBean> {

    public StreamsClients(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        super(
                StreamsClient.KIND,
                settings.mayNeed(StreamsClient.KIND),
                new ExistingBeans<>(beans, StreamsBuilderFactoryBean.class));
    }

    @Override
    protected BackgroundWork workFor(String id, StreamsBuilderFactoryBean factory, boolean registered) {
        return new StreamsClient(id, factory);
    }
}
