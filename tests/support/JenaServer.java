// Apache Jena's engine, the one in Fuseki, behind a loopback port.
// PUT /store?graph=IRI loads N-Triples. /query answers in XML; /inferring adds RDFS inference.

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.sparql.core.DatasetGraphFactory;

public class JenaServer {
    static final Map<String, Model> graphs = new ConcurrentHashMap<>();

    public static void main(String[] arguments) throws IOException {
        graphs.put("", emptyGraph());
        var server = HttpServer.create(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])), 0);
        server.setExecutor(Executors.newCachedThreadPool());
        server.createContext("/", exchange -> {
            var reply = new ByteArrayOutputStream();
            int status = 200;
            try {
                answer(exchange, reply);
            } catch (RuntimeException fault) {
                status = fault instanceof QueryParseException ? 400 : 500;
                reply.reset();
                reply.write(fault.toString().getBytes(StandardCharsets.UTF_8));
            }
            exchange.sendResponseHeaders(status, reply.size() == 0 ? -1 : reply.size());
            reply.writeTo(exchange.getResponseBody());
            exchange.close();
        });
        server.start();
    }

    // As in Fuseki's memory datasets, literals match by term. A plain Model matches them by value.
    static Model emptyGraph() {
        return ModelFactory.createModelForGraph(DatasetGraphFactory.createTxnMem().getDefaultGraph());
    }

    static void answer(HttpExchange exchange, ByteArrayOutputStream reply) throws IOException {
        String path = exchange.getRequestURI().getPath(), inAddress = exchange.getRequestURI().getRawQuery();
        if (path.equals("/store")) {
            Model graph = emptyGraph().read(exchange.getRequestBody(), null, "N-TRIPLES");
            graphs.put(parameters(inAddress).getOrDefault("graph", ""), graph);
            return;
        }
        var given = parameters(inAddress + "&" + new String(exchange.getRequestBody().readAllBytes()));
        Model graph = graphs.get(given.getOrDefault("default-graph-uri", ""));
        if (path.equals("/inferring")) {
            graph = ModelFactory.createRDFSModel(graph);
        }
        try (QueryExecution execution = QueryExecutionFactory.create(given.get("query"), graph)) {
            if (execution.getQuery().isSelectType()) {
                ResultSetFormatter.outputAsXML(reply, execution.execSelect());
            }
        }
    }

    static Map<String, String> parameters(String encoded) {
        var found = new HashMap<String, String>();
        for (String pair : encoded.split("&")) {
            String[] halves = (pair + "=").split("=", -1);
            found.put(halves[0], URLDecoder.decode(halves[1], StandardCharsets.UTF_8));
        }
        return found;
    }
}
