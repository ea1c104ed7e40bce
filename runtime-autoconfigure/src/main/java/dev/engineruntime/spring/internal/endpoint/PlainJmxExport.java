package dev.engineruntime.spring.internal.endpoint;

import java.util.Map;
import javax.management.MBeanServer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.jmx.EndpointObjectNameFactory;
import org.springframework.boot.actuate.endpoint.jmx.JmxEndpointExporter;
import org.springframework.boot.actuate.endpoint.jmx.JmxEndpointsSupplier;
import org.springframework.boot.actuate.endpoint.jmx.JmxOperationResponseMapper;

/** Boot exports endpoints only where Jackson's databind is. The reports need no mapper: they are plain maps. */
final class PlainJmxExport implements JmxOperationResponseMapper {

    private PlainJmxExport() {}

    /** Exports the engine's endpoint alone, so that the application gains no other MBean. */
    static JmxEndpointExporter of(MBeanServer server, EndpointObjectNameFactory names, JmxEndpointsSupplier endpoints) {
        return new JmxEndpointExporter(
                server,
                names,
                new PlainJmxExport(),
                endpoints.getEndpoints().stream()
                        .filter(endpoint -> endpoint.getEndpointId().equals(EndpointRules.ID))
                        .toList());
    }

    @Override
    public Class<?> mapResponseType(Class<?> responseType) {
        return Map.class;
    }

    @Override
    public @Nullable Object mapResponse(@Nullable Object response) {
        return response;
    }
}
