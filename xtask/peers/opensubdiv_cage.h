// A cage read from an OBJ file, as OpenSubdiv's unrefined topology.

#pragma once

#include <opensubdiv/far/topologyDescriptor.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>
#include <memory>
#include <string>
#include <vector>

using namespace OpenSubdiv;
using Refiner = std::unique_ptr<Far::TopologyRefiner>;

template <int N> struct Value {
    double x[N];
    void Clear() { std::fill(x, x + N, 0.0); }
    void AddWithWeight(Value const& other, double weight) {
        for (int i = 0; i < N; ++i) x[i] += weight * other.x[i];
    }
};

struct Job {
    std::vector<double> points, uvs;
    std::vector<int> sizes, indices, uvIndices, creases, corners, holes;
    std::vector<float> creaseSharpness, cornerSharpness;
    int vertexCount = 0, levels = 0;
    bool loop = false, chaikin = false, smoothTriangles = false;
    std::string boundary, uvRule;
    bool hasUvs() const { return uvRule != "none"; }
};

inline void readNumbers(char* at, std::vector<double>& into) {
    for (char* end;; at = end) {
        double number = std::strtod(at, &end);
        if (end == at) return;
        into.push_back(number);
    }
}

inline void readFace(char* at, Job& job) {
    job.sizes.push_back(0);
    for (long vertex; (vertex = std::strtol(at, &at, 10)) != 0; ++job.sizes.back()) {
        job.indices.push_back(vertex - 1);
        if (*at == '/') job.uvIndices.push_back(std::strtol(at + 1, &at, 10) - 1);
        at += std::strcspn(at, " ");
    }
}

inline void readObj(char const* path, Job& job) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        int a, b;
        float sharpness;
        if (line.rfind("v ", 0) == 0) {
            readNumbers(&line[2], job.points);
            ++job.vertexCount;
        } else if (line.rfind("vt ", 0) == 0) {
            readNumbers(&line[3], job.uvs);
        } else if (line.rfind("f ", 0) == 0) {
            readFace(&line[2], job);
        } else if (std::sscanf(line.c_str(), "t crease 2/1/0 %d %d %f", &a, &b, &sharpness) == 3) {
            job.creases.insert(job.creases.end(), {a, b});
            job.creaseSharpness.push_back(sharpness);
        } else if (std::sscanf(line.c_str(), "t corner 1/1/0 %d %f", &a, &sharpness) == 2) {
            job.corners.push_back(a);
            job.cornerSharpness.push_back(sharpness);
        } else if (std::sscanf(line.c_str(), "t hole 1/0/0 %d", &a) == 1) {
            job.holes.push_back(a);
        } else if (line == "t creasemethod 0/0/1 chaikin") {
            job.chaikin = true;
        } else if (line == "t smoothtriangles 0/0/1 smooth") {
            job.smoothTriangles = true;
        }
    }
}

inline Refiner connect(Job const& job) {
    using Options = Sdc::Options;
    Options options;
    static std::map<std::string, Options::VtxBoundaryInterpolation> const boundaries = {
        {"corner", Options::VTX_BOUNDARY_EDGE_AND_CORNER},
        {"edge", Options::VTX_BOUNDARY_EDGE_ONLY},
        {"none", Options::VTX_BOUNDARY_NONE},
    };
    static std::map<std::string, Options::FVarLinearInterpolation> const uvRules = {
        {"smooth", Options::FVAR_LINEAR_NONE},
        {"corners", Options::FVAR_LINEAR_CORNERS_ONLY},
        {"cornersplus1", Options::FVAR_LINEAR_CORNERS_PLUS1},
        {"cornersplus2", Options::FVAR_LINEAR_CORNERS_PLUS2},
        {"borders", Options::FVAR_LINEAR_BOUNDARIES},
        {"linear", Options::FVAR_LINEAR_ALL},
    };
    options.SetVtxBoundaryInterpolation(boundaries.at(job.boundary));
    if (job.hasUvs()) options.SetFVarLinearInterpolation(uvRules.at(job.uvRule));
    if (job.chaikin) options.SetCreasingMethod(Options::CREASE_CHAIKIN);
    if (job.smoothTriangles) options.SetTriangleSubdivision(Options::TRI_SUB_SMOOTH);
    Far::TopologyDescriptor cage;
    cage.numVertices = job.vertexCount;
    cage.numFaces = job.sizes.size();
    cage.numVertsPerFace = job.sizes.data();
    cage.vertIndicesPerFace = job.indices.data();
    cage.numCreases = job.creaseSharpness.size();
    cage.creaseVertexIndexPairs = job.creases.data();
    cage.creaseWeights = job.creaseSharpness.data();
    cage.numCorners = job.corners.size();
    cage.cornerVertexIndices = job.corners.data();
    cage.cornerWeights = job.cornerSharpness.data();
    cage.numHoles = job.holes.size();
    cage.holeIndices = job.holes.data();
    Far::TopologyDescriptor::FVarChannel channel;
    channel.numValues = job.uvs.size() / 2;
    channel.valueIndices = job.uvIndices.data();
    cage.numFVarChannels = job.hasUvs();
    cage.fvarChannels = &channel;

    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    Refiner refiner(Factory::Create(cage, {job.loop ? Sdc::SCHEME_LOOP : Sdc::SCHEME_CATMARK, options}));
    if (!refiner) std::exit(1);
    return refiner;
}
